/* vector.h - the compiler's portable vectors, and arithmetic that is quicker than libm's. */
#pragma once
#include <math.h>
#include <stdint.h>
#include <string.h>

typedef float vec4 __attribute__((vector_size(16)));
/* May be read from and written to any array of floats. */
typedef float vec8 __attribute__((vector_size(32), aligned(4), may_alias));

#define VEC8_AT(pointer) (*(const vec8 *)(pointer))
#define VEC8_SUM(v)                                                                                \
    ((((v)[0] + (v)[4]) + ((v)[2] + (v)[6])) + (((v)[1] + (v)[5]) + ((v)[3] + (v)[7])))

/* Builds a function twice, and the loader picks one. Both give the same results. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define VECTORISED
#endif

#define HALF_TURN ((float)M_PI)
#define TURN (2 * HALF_TURN)

static inline float lesser(float a, float b)
{
    return a < b ? a : b;
}

static inline float greater(float a, float b)
{
    return a > b ? a : b;
}

static inline float bounded(float value, float low, float high)
{
    return lesser(greater(value, low), high);
}

static inline float squared(float value)
{
    return value * value;
}

/* Within 0.004. */
static inline vec4 quick_cos(vec4 radians)
{
    const float rounder = 0x1.8p23f; /* adding it leaves no room for a fraction */
    vec4 turns = radians * (1 / TURN);
    turns -= (turns + rounder) - rounder;
    vec4 square = turns * turns;
    return (0.9989f - 19.591f * square) + square * square * (61.597f - 61.089f * square);
}

/* Within 0.03, for a positive value: a float's bits are nearly its logarithm. */
static inline float quick_log(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return ((float)bits * 0x1p-23f - 126.957f) * (float)M_LN2;
}

/* Within 0.005 radians. */
static inline float quick_atan2(float y, float x)
{
    float ratio = (fabsf(y) - fabsf(x)) / (fabsf(y) + fabsf(x) + 1e-20f);
    float angle = HALF_TURN / 4 + ratio * (0.9724f - 0.1919f * ratio * ratio);
    return copysignf(x < 0 ? HALF_TURN - angle : angle, y);
}
