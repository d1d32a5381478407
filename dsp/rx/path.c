#include "dsp/rx/path.h"

/* Variances, in radians and samples. The first three are added for each bit. */
static const float phase_noise = 0.002f;
static const float edge_noise = 0.0005f;
static const float offset_noise = 1e-6f;
static const float quarter_bit_variance = 0.23f;
static const float length_variance = 0.005f; /* 1% */
static const float jump_variance = 1;

/* On a clear line, a bit that fits this well needs no other explanation. */
static const float good_misfit_max = 2.5f;
static const float slip_cost = 6;
static const float errors_per_break = 0.25f; /* a slip or a jump may be a click that hides one */
static const float leader_start_odds = -6;   /* for each quarter of a bit */
static const float learning_rate = 0.125f;   /* of the sender's habits between characters */

/* Of the space's amplitude against the mark's: the standard deviation expected, and the limit. */
static const float twist_spread = 0.45f;
static const float twist_max = 5;
static const float weight_max = 64;

/* The carrier is fading while bits fit worse than this. */
static const float fit_min = 1.2f;

void path_begin(struct path *path, const struct leader *leader)
{
    *path = (struct path){
        .track.state = { leader->phase, BLOCK_SAMPLES, TRACK_BIT_SAMPLES,
                         leader->offset * TRACK_BIT_SAMPLES },
        .track.covariance = { { 0.05f }, { 0 }, { 0 }, { 0, 0, 0, 0.0005f } },
        .framing.tones = UINT8_MAX,
        .amplitudes = { leader->amplitude, leader->amplitude },
        .weights = { [FSK_MARK] = 6 },
        .idle_rate = 0.1f,
        .offbeat_rate = 0.1f,
    };
}

static float shift_of(const struct path_context *context, unsigned bit)
{
    return bit == FSK_SPACE ? context->shift : 0;
}

/* Turns both correlations back by the phases that they should have at an edge this late. */
static vec4 against_prediction(const struct path *path, const struct path_context *context,
                               vec4 tones, float delay)
{
    float mark = track_observe(path->track.state, 0);
    float space = mark + context->shift * (path->track.state[TRACK_EDGE] + delay);
    vec4 phasors = quick_cos((vec4){ space, space, mark, mark } -
                             (vec4){ 0, HALF_TURN / 2, 0, HALF_TURN / 2 });
    vec4 cosines = { phasors[0], phasors[0], phasors[2], phasors[2] };
    vec4 sines = { phasors[1], phasors[1], phasors[3], phasors[3] };
    return tones * cosines +
           (vec4){ tones[1], tones[0], tones[3], tones[2] } * sines * (vec4){ 1, -1, 1, -1 };
}

/* Until a space has been heard, its amplitude is only known to be somewhat like the mark's. */
static float weight_of(const struct path *path, const struct path_context *context, unsigned bit)
{
    if (path->weights[bit] > 0)
        return path->weights[bit];
    return 1 / (2 * squared(twist_spread * path->amplitudes[FSK_MARK]) * TRACK_BIT_SAMPLES *
                context->precision);
}

/* Scores a bit by its likelihood with the phase integrated out under a von Mises prior, or
 * under a flat one if that is likelier even at the cost of a jump. The amplitude may give way
 * as far as its weight allows. */
static void weigh(struct branch *branch, const struct path_context *context, vec4 tones)
{
    const struct path *path = branch->parent;
    unsigned bit = branch->bit;
    float length = path->track.state[TRACK_LENGTH];
    float amplitude = path->amplitudes[bit];
    float scale = 2 * amplitude * context->precision;
    float re = scale * (bit == FSK_SPACE ? tones[0] : tones[2]);
    float im = scale * (bit == FSK_SPACE ? tones[1] : tones[3]);

    float prior = 1 / branch->variance;
    float posterior = sqrtf(squared(prior + re) + squared(im));
    float match = posterior - prior;
    float cost = (posterior - prior) / (posterior + prior); /* about ln(posterior / prior) / 2 */
    float power = squared(re) + squared(im);
    branch->jumped = power > squared(greater(match - cost + context->jump_cost, 0));
    if (branch->jumped) {
        match = sqrtf(power);
        cost = context->jump_cost;
    }
    branch->phase_re = re;
    branch->phase_im = im;

    float weight = weight_of(path, context, bit);
    float gain = 1 / (weight + 1);
    float heard = match * (1 / (scale * length));
    float other = path->amplitudes[!bit];
    float fitted =
        bounded(amplitude + gain * (heard - amplitude), other / twist_max, other * twist_max);
    branch->amplitude = fitted;
    cost += 0.7f * gain; /* about ln(1 + 1 / weight) / 2 */
    float explained = fitted * (2 * heard - fitted) - weight * squared(fitted - amplitude);
    branch->fit = explained * length * context->precision - cost;
}

/* Scores count the squared distance from the signal, less what noise would give. Paths that have
 * come to different times then compare fairly. */
static float unexplained(const struct path_context *context, float energy, float samples)
{
    return (energy - context->noise_power * samples) * context->precision;
}

static void add_branch(struct branch *branch, const struct path *path,
                       const struct path_context *context, struct correlation heard, unsigned bit,
                       float delay, float edge_variance, float odds)
{
    float shift = shift_of(context, bit);
    bool changes = bit != (path->framing.tones & 1u);
    branch->parent = path;
    branch->bit = bit;
    branch->delay = delay;
    branch->energy = heard.energy;
    branch->variance = track_phase_variance(&path->track, shift) + squared(shift) * edge_variance +
                       (changes ? context->wander : 0);
    weigh(branch, context, heard.tones);
    branch->score = path->score + odds + branch->fit -
                    unexplained(context, heard.energy, path->track.state[TRACK_LENGTH]);
}

static float start_variance(const struct path *path, float delay)
{
    if (delay != 0 || framing_in_leader(&path->framing))
        return quarter_bit_variance;
    return quarter_bit_variance * path->offbeat_rate;
}

/* A start bit that comes `delay` after the edge, with mark until then. */
static void add_offbeat_start(struct branch *branch, const struct path *path,
                              const struct path_context *context, struct correlation at_edge,
                              float delay, float odds)
{
    float start = path->track.state[TRACK_EDGE] + delay;
    struct correlation at_start = correlator_at(&context->correlator, start);
    struct correlation at_end =
        correlator_at(&context->correlator, start + path->track.state[TRACK_LENGTH]);
    struct correlation gap = correlation_between(at_edge, at_start);
    struct correlation heard = correlation_between(at_start, at_end);
    vec4 both = { heard.tones[0], heard.tones[1], gap.tones[2], gap.tones[3] };
    heard.tones = against_prediction(path, context, both, delay);
    float mark = path->amplitudes[FSK_MARK];
    odds += mark * (2 * heard.tones[2] - mark * delay) * context->precision -
            unexplained(context, gap.energy, delay);
    add_branch(branch, path, context, heard, FSK_SPACE, delay, quarter_bit_variance, odds);
}

static unsigned branch_between_characters(const struct path *path,
                                          const struct path_context *context,
                                          struct correlation heard, struct branch *branches)
{
    static const float delays[] = { -TRACK_BIT_SAMPLES / 4, TRACK_BIT_SAMPLES / 4,
                                    TRACK_BIT_SAMPLES / 2 };
    float idle_odds = 0, start_odds = leader_start_odds, offbeat_odds = leader_start_odds;
    if (!framing_in_leader(&path->framing)) {
        float idle = path->framing.idle_bits > 0 ? greater(path->idle_rate, 0.5f) : path->idle_rate;
        idle_odds = quick_log(idle);
        start_odds = quick_log((1 - idle) * (1 - path->offbeat_rate));
        offbeat_odds = quick_log((1 - idle) * path->offbeat_rate / 3);
    }
    add_branch(&branches[0], path, context, heard, FSK_MARK, 0, 0, idle_odds);
    add_branch(&branches[1], path, context, heard, FSK_SPACE, 0, start_variance(path, 0),
               start_odds);
    float on_beat = greater(branches[0].score - idle_odds, branches[1].score - start_odds);
    if (context->clear && on_beat > path->score - good_misfit_max)
        return 2;
    struct correlation at_edge = correlator_at(&context->correlator, path->track.state[TRACK_EDGE]);
    for (int i = 0; i < 3; i++)
        add_offbeat_start(&branches[2 + i], path, context, at_edge, delays[i], offbeat_odds);
    return PATH_BRANCHES_MAX;
}

static unsigned branch_on(const struct path *path, const struct path_context *context,
                          struct correlation heard, struct branch *branches)
{
    if (path->framing.position == FRAMING_STOP_BIT || framing_complete(&path->framing)) {
        add_branch(&branches[0], path, context, heard, FSK_MARK, 0, 0, 0);
        return 1;
    }
    if (path->framing.position == 0)
        return branch_between_characters(path, context, heard, branches);
    add_branch(&branches[0], path, context, heard, FSK_MARK, 0, 0, -(float)M_LN2);
    add_branch(&branches[1], path, context, heard, FSK_SPACE, 0, 0, -(float)M_LN2);
    return 2;
}

static struct correlation hear(const struct path *path, const struct path_context *context,
                               float from, float to)
{
    struct correlation heard = correlation_between(correlator_at(&context->correlator, from),
                                                   correlator_at(&context->correlator, to));
    heard.tones = against_prediction(path, context, heard.tones, 0);
    return heard;
}

VECTORISED unsigned path_branch(const struct path *path, const struct path_context *context,
                                struct branch branches[PATH_BRANCHES_MAX])
{
    float edge = path->track.state[TRACK_EDGE];
    float end = edge + path->track.state[TRACK_LENGTH];
    return branch_on(path, context, hear(path, context, edge, end), branches);
}

unsigned path_branch_slipped(const struct path *path, const struct path_context *context,
                             float slip, float part, struct path *slipped,
                             struct branch branches[PATH_BRANCHES_MAX])
{
    *slipped = *path;
    slipped->track.state += (vec4){ -context->mark, 1 } * slip;
    slipped->score -= slip_cost;
    slipped->doubt.errors += errors_per_break;
    float edge = path->track.state[TRACK_EDGE], length = path->track.state[TRACK_LENGTH];
    float middle = edge + (length + slip) * part;
    struct correlation before = hear(path, context, edge, middle);
    struct correlation after = hear(slipped, context, middle, edge + length + slip);
    float stretch = length / (length + slip);
    struct correlation heard = { (before.tones + after.tones) * stretch,
                                 (before.energy + after.energy) * stretch };
    return branch_on(slipped, context, heard, branches);
}

static void learn(float *rate, bool happened)
{
    *rate = bounded(*rate + learning_rate * ((float)happened - *rate), 0.002f, 0.9f);
}

static void follow_gap(struct path *path, const struct branch *branch)
{
    if (branch->bit == FSK_SPACE) {
        path->track.state += track_axis(TRACK_EDGE) * branch->delay;
        track_loosen(&path->track, track_axis(TRACK_EDGE), start_variance(path, branch->delay));
    }
    if (framing_in_leader(&path->framing)) {
        if (branch->bit == FSK_SPACE)
            track_loosen(&path->track, track_axis(TRACK_LENGTH), length_variance);
    } else if (!framing_complete(&path->framing)) {
        learn(&path->idle_rate, branch->bit == FSK_MARK);
        if (branch->bit == FSK_SPACE)
            learn(&path->offbeat_rate, branch->delay != 0);
    }
}

static void follow_phase(struct path *path, const struct branch *branch,
                         const struct path_context *context)
{
    struct track *track = &path->track;
    float shift = shift_of(context, branch->bit);
    float timed = framing_in_leader(&path->framing) ? 0 : 1; /* a leader has no edges */
    float variance = branch->variance;
    if (branch->bit != (path->framing.tones & 1u))
        track->covariance[TRACK_PHASE] += track_axis(TRACK_PHASE) * context->wander;
    if (branch->jumped) {
        path->doubt.errors += errors_per_break;
        /* Samples that are lost or repeated move the edge, and the carrier with it. */
        track_loosen(track, (vec4){ -1, timed }, jump_variance);
        track_loosen(track, track_axis(TRACK_PHASE), jump_variance);
        variance = track_phase_variance(track, shift);
    }
    float prior = 1 / variance;
    float re = prior + branch->phase_re, im = branch->phase_im;
    track_correct(track, shift, quick_atan2(im, re),
                  lesser(prior / sqrtf(squared(re) + squared(im)), 1));
    track_advance(track, shift);
    track->covariance[TRACK_PHASE] += track_axis(TRACK_PHASE) * phase_noise;
    track->covariance[TRACK_EDGE] += track_axis(TRACK_EDGE) * (timed * edge_noise);
    track->covariance[TRACK_OFFSET] += track_axis(TRACK_OFFSET) * offset_noise;
}

/* A cumulative sum. The carrier may give way to silence or noise, which the fit shows, or to
 * something louder, which leaves energy over. */
static void follow_carrier(struct path *path, const struct branch *branch,
                           const struct path_context *context)
{
    float strongest = greater(path->amplitudes[FSK_MARK], path->amplitudes[FSK_SPACE]);
    float left_over = branch->energy - branch->fit / context->precision;
    float allowed = (1.5f * context->noise_power + 0.6f * squared(strongest)) * TRACK_BIT_SAMPLES;
    float evidence =
        greater(fit_min - branch->fit, PATH_FADING_PER_BIT_MAX * (left_over / allowed - 1));
    path->fading = greater(path->fading + lesser(evidence, PATH_FADING_PER_BIT_MAX), 0);
    if (path->fading == 0)
        path->sure_bits = path->framing.data_bits;
}

VECTORISED void path_follow(const struct branch *branch, const struct path_context *context,
                            struct path *child)
{
    unsigned bit = branch->bit;
    *child = *branch->parent;
    child->score = branch->score;
    if (child->framing.position == 0)
        follow_gap(child, branch);
    follow_phase(child, branch, context);
    if (!framing_complete(&child->framing))
        follow_carrier(child, branch, context);
    child->weights[bit] = lesser(weight_of(child, context, bit) + 1, weight_max);
    child->amplitudes[bit] = branch->amplitude;
    if (child->weights[FSK_SPACE] == 0)
        child->amplitudes[FSK_SPACE] = branch->amplitude;
    framing_take(&child->framing, bit);
}
