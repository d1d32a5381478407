# From the project's root: docker build -f deploy/Dockerfile -t smcgw .
ARG BASE=debian:12-slim

FROM $BASE AS build
WORKDIR /src
COPY scripts/install-packages scripts/
COPY deploy/packages deploy/packages
RUN scripts/install-packages build deb
COPY . .
ARG CFLAGS=-O2
RUN make deb

FROM $BASE AS install
WORKDIR /src
COPY scripts/install-packages scripts/
COPY deploy/packages deploy/packages
# The ids are fixed, so that a volume outlives the image. Debian's own cluster is not wanted.
RUN groupadd --system --gid 900 smcgw \
    && useradd --system --uid 900 --gid smcgw --home-dir /var/lib/smcgw smcgw \
    && mkdir -p /etc/postgresql-common/createcluster.d \
    && echo 'create_main_cluster = false' >/etc/postgresql-common/createcluster.d/smcgw.conf \
    && scripts/install-packages run image
COPY deploy/gather-image deploy/
COPY --from=build /src/build/smcgw_*.deb ./
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends ./smcgw_*.deb \
    && deploy/gather-image /image

FROM scratch
LABEL org.opencontainers.image.title="smcgw" \
      org.opencontainers.image.description="SMS centre for fixed telephone lines. The credentials are in /var/lib/smcgw/credentials.json."
COPY --from=install /image /
ENV PATH=/usr/local/bin:/usr/bin LANG=C.UTF-8
USER 900:900
VOLUME /var/lib/smcgw
EXPOSE 8080 2775
# `up` writes its own address there. A certificate would not be made out to that name.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD curl -fsS --insecure --noproxy '*' "$(cat /var/lib/smcgw/api.url)/healthz"
ENTRYPOINT ["smcgw"]
CMD ["up", "--dir", "/var/lib/smcgw", "--demo", "--http", "0.0.0.0:8080", "--smpp", "0.0.0.0:2775"]
