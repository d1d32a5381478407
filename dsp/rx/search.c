#include "dsp/rx/search.h"

enum {
    /* A byte is settled this many data bits after it began. */
    SETTLE_BITS = 48,
    /* The bits after the last stop bit still tell on the phase before it. */
    CLOSING_BITS = 2,
    /* More marks than this in a frame are the leader of another. */
    IDLE_BITS_MAX = 24,
    MISFIT_BITS = 16, /* over which the usual misfit is averaged */
    BRANCHES_MAX = (SEARCH_PATHS_MAX + SEARCH_SLIPS) * PATH_BRANCHES_MAX,
};

/* The bit energy over noise density that is believed at most (an SNR of 8 dB). A line that
 * reaches it is clear: its errors come from echo, distortion and slips, not from noise. */
static const float clarity_max = 21;

static const struct allowance {
    float beam; /* paths this far behind the best are dropped */
    float jump_cost;
    float wander; /* for a sender that rounds its bits to whole samples */
} in_noise = { 9, 18, 0.014f }, when_clear = { 15, 9, 0.044f };

static const float misfit_max = 20;
static const float surprise_misfit = 2;
static const float surprise_ratio = 6;
static const float steady_offbeat_rate = 0.1f;

static const float merge_samples = 1.2f;
static const float fading_max = 24;
static const float two_breaks_errors = 0.5f;
static const float doubt_errors_max = 1.5f;
static const float doubt_hidden_odds_max = 0.04f;

static struct path *paths_of(struct search *search)
{
    return search->generations[search->generation];
}

const struct path *search_best(const struct search *search)
{
    return search->generations[search->generation];
}

void search_begin(struct search *search, const struct mixer *mixer, const struct leader *leader)
{
    search->context = (struct path_context){ .mark = mixer->mark, .shift = mixer->shift };
    search->mixer = mixer;
    search->count = 1;
    search->len = 0;
    search->usual_misfit =
        misfit_max / surprise_ratio; /* no surprise until some bits have fitted */
    path_begin(paths_of(search), leader);
    /* Undo what the first block will do. */
    paths_of(search)->track.state[TRACK_EDGE] += BLOCK_SAMPLES;
    paths_of(search)->track.state[TRACK_PHASE] += mixer->block_sign < 0 ? HALF_TURN : 0;
}

static const struct allowance *allowance_of(const struct search *search)
{
    return search->context.clear ? &when_clear : &in_noise;
}

static void judge_line(struct search *search, float noise_power)
{
    const float *amplitudes = search_best(search)->amplitudes;
    float bit_energy = (squared(amplitudes[0]) + squared(amplitudes[1])) / 2 * TRACK_BIT_SAMPLES;
    float density = greater(noise_power / BLOCK_NOISE_SHARE, bit_energy / clarity_max);
    search->context.clear = bit_energy > 0.95f * clarity_max * density;
    search->context.jump_cost = allowance_of(search)->jump_cost;
    search->context.noise_power = noise_power;
    search->context.precision = 1 / density;
    search->context.wander = allowance_of(search)->wander;
}

/* Moves the paths to the time and phase of the correlator's new block. */
static void rebase(struct search *search)
{
    struct path *paths = paths_of(search);
    float turn = search->mixer->block_sign < 0 ? HALF_TURN : 0, best = paths[0].score;
    for (unsigned i = 0; i < search->count; i++) {
        vec4 *state = &paths[i].track.state;
        float phase = (*state)[TRACK_PHASE] + turn;
        *state =
            (vec4){ phase - TURN * (float)(int)(phase / TURN), (*state)[TRACK_EDGE] - BLOCK_SAMPLES,
                    bounded((*state)[TRACK_LENGTH], 0.96f * TRACK_BIT_SAMPLES,
                            1.04f * TRACK_BIT_SAMPLES),
                    (*state)[TRACK_OFFSET] };
        paths[i].score -= best;
    }
}

static bool can_step(const struct search *search)
{
    for (unsigned i = 0; i < search->count; i++)
        if (search_best(search)[i].track.state[TRACK_EDGE] >= CORRELATOR_SAMPLES - PATH_LOOK_AHEAD)
            return false;
    return true;
}

/* False for a path that the others have left behind in time, or that has broken down. */
static bool within_reach(const struct path *path)
{
    vec4 state = path->track.state;
    return state[TRACK_EDGE] >= PATH_LOOK_BACK &&
           fabsf(state[TRACK_LENGTH] - TRACK_BIT_SAMPLES) < 0.9f;
}

static float best_score(const struct branch *branches, unsigned count)
{
    float best = -INFINITY;
    for (unsigned i = 0; i < count; i++)
        best = greater(branches[i].score, best);
    return best;
}

/* Lists the branches that lie within the beam, best first. */
static unsigned rank(const struct branch *branches, unsigned count, float beam,
                     const struct branch **ranked)
{
    float best = best_score(branches, count);
    unsigned kept = 0;
    for (unsigned i = 0; i < count; i++) {
        if (!(branches[i].score > best - beam))
            continue;
        unsigned place = kept++;
        for (; place > 0 && ranked[place - 1]->score < branches[i].score; place--)
            ranked[place] = ranked[place - 1];
        ranked[place] = &branches[i];
    }
    return kept;
}

static void note_rival(struct path *path, const struct framing *rival, float score)
{
    unsigned change = framing_recent_sum(rival) - framing_recent_sum(&path->framing);
    doubt_add_rival(&path->doubt, (uint8_t)change, expf(score - path->score));
}

/* If a better path has come to the same place, it takes note of this rival. */
static bool absorb(struct path *paths, unsigned count, const struct branch *rival)
{
    struct framing framing = rival->parent->framing;
    vec4 state = rival->parent->track.state;
    float edge = state[TRACK_EDGE] + rival->delay + state[TRACK_LENGTH];
    framing_take(&framing, rival->bit);
    for (struct path *path = paths; path < paths + count; path++) {
        if (framing_key(&path->framing) != framing_key(&framing) ||
            fabsf(path->track.state[TRACK_EDGE] - edge) > merge_samples)
            continue;
        if (path->framing.data != framing.data)
            note_rival(path, &framing, rival->score);
        return true;
    }
    return false;
}

static unsigned branch_out(struct search *search, struct branch *branches)
{
    const struct path *paths = paths_of(search);
    unsigned count = 0;
    for (unsigned i = 0; i < search->count; i++)
        if (within_reach(&paths[i]))
            count += path_branch(&paths[i], &search->context, &branches[count]);
    return count;
}

/* Branches from copies of the best path in which a few samples are lost or repeated. */
static unsigned branch_after_slips(struct search *search, struct branch *branches)
{
    static const float slips[] = { -3, -2, -1, 1, 2, 3 };
    unsigned count = 0;
    for (int i = 0; i < SEARCH_SLIPS; i++)
        count += path_branch_slipped(search_best(search), &search->context, slips[i / 2],
                                     i % 2 ? 0.7f : 0.2f, &search->slipped[i], &branches[count]);
    return count;
}

/* Whether a bit fits far worse than is usual on this line, when neither noise nor a sender with
 * loose timing can be the cause. */
static bool is_surprise(struct search *search, float score)
{
    const float bit_cost = 1; /* what even a perfect bit loses */
    const struct path *best = search_best(search);
    float misfit = bounded(best->score - score - bit_cost, 0, misfit_max);
    bool surprise = search->context.clear && best->offbeat_rate < steady_offbeat_rate &&
                    misfit > surprise_misfit + surprise_ratio * search->usual_misfit;
    if (!framing_in_leader(&best->framing))
        search->usual_misfit += (misfit - search->usual_misfit) / MISFIT_BITS;
    return surprise && within_reach(best);
}

static bool step(struct search *search)
{
    struct branch branches[BRANCHES_MAX];
    const struct branch *ranked[BRANCHES_MAX];
    unsigned count = branch_out(search, branches);
    if (is_surprise(search, best_score(branches, count)))
        count += branch_after_slips(search, &branches[count]);
    count = rank(branches, count, allowance_of(search)->beam, ranked);
    if (count == 0)
        return false;

    search->generation ^= 1;
    struct path *children = paths_of(search);
    search->count = 0;
    for (unsigned i = 0; i < count; i++)
        if (!absorb(children, search->count, ranked[i]) && search->count < SEARCH_PATHS_MAX)
            path_follow(ranked[i], &search->context, &children[search->count++]);
    return true;
}

/* Takes the next byte from the best path, and drops the paths that read it otherwise. */
static void settle_byte(struct search *search)
{
    struct path *paths = paths_of(search);
    int byte = framing_byte(&paths[0].framing, search->len);
    unsigned kept = 1;
    for (unsigned i = 1; i < search->count; i++) {
        if (framing_byte(&paths[i].framing, search->len) == byte)
            paths[kept++] = paths[i];
        else
            note_rival(&paths[0], &paths[i].framing, paths[i].score);
    }
    search->count = kept;
    search->bytes[search->len++] = (uint8_t)byte;
}

static enum search_outcome finish(struct search *search, enum search_outcome outcome)
{
    const struct path *best = search_best(search);
    size_t len =
        (size_t)(outcome == SEARCH_COMPLETE ? best->framing.data_bits : best->sure_bits) / 8;
    while (search->len < len)
        settle_byte(search);
    search->len = len;
    return outcome;
}

VECTORISED enum search_outcome search_feed(struct search *search, const struct block *block,
                                           float noise_power)
{
    correlator_add(&search->context.correlator, search->mixer, block);
    rebase(search);
    judge_line(search, noise_power);
    while (can_step(search)) {
        if (!step(search))
            return finish(search, SEARCH_LOST);
        const struct path *best = search_best(search);
        const struct framing *framing = &best->framing;
        if (framing_complete(framing) && framing->idle_bits >= CLOSING_BITS)
            return finish(search, SEARCH_COMPLETE);
        if (best->fading > fading_max ||
            (framing->data_bits > 0 && framing->idle_bits > IDLE_BITS_MAX))
            return finish(search, SEARCH_LOST);
        if (framing->data_bits >= 8 * search->len + SETTLE_BITS)
            settle_byte(search);
    }
    return SEARCH_GOING;
}

bool search_in_doubt(const struct search *search)
{
    const struct path *best = search_best(search);
    return best->doubt.errors >= doubt_errors_max ||
           best->doubt.hidden_odds > doubt_hidden_odds_max || best->fading > fading_max / 2;
}

bool search_met_breaks(const struct search *search)
{
    return search->context.clear && search_best(search)->doubt.errors >= two_breaks_errors;
}

unsigned search_samples_since_end(const struct search *search)
{
    const struct path *best = search_best(search);
    float bits = framing_complete(&best->framing) ? (float)best->framing.idle_bits
                                                  : best->fading / PATH_FADING_PER_BIT_MAX;
    float end = best->track.state[TRACK_EDGE] - bits * TRACK_BIT_SAMPLES;
    return (unsigned)bounded(CORRELATOR_SAMPLES - end, 0, LEADER_BLOCKS * BLOCK_SAMPLES);
}
