# The tests on the DAHDI dummy driver: docker compose -f dahdi-test.yaml run --rm test

services:
  test:
    image: smcgw-dahdi-test
    build:
      context: ../..
      dockerfile: deploy/Dockerfile.dahdi-test
    init: true
    network_mode: none
