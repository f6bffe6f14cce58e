// Random numbers. From the same seed, each spelling gets those that its own compiler gives.

// C: each word is the sum of those 31 and 3 places before it.
static int random_words[31];
static int random_at;
static bool random_is_seeded;

void srand(int seed) {
    long word = seed == 0 ? 1 : seed;
    for (int i = 0; i < 31; i++) {
        random_words[i] = word;
        word = word * 16807 % 2147483647;
        if (word < 0) word += 2147483647;
    }
    random_at = 0;
    random_is_seeded = true;
    for (int i = 0; i < 310; i++) next_random();
}

static int next_random(void) {
    int word = random_words[(random_at + 3) % 31] += random_words[random_at];
    random_at = (random_at + 1) % 31;
    return word >> 1 & 0x7fffffff;
}

int rand(void) {
    if (!random_is_seeded) srand(1);
    return next_random();
}

// Pascal: the Mersenne Twister, MT19937, renewing each word as it is needed.
static int twister[624];
static int twister_at;
static bool twister_is_seeded;

static void seed_twister(int seed) {
    for (int i = 0; i < 624; i++) {
        twister[i] = seed;
        seed = 1812433253 * (seed ^ (seed >> 30 & 3)) + i + 1;
    }
    twister_at = 0;
    twister_is_seeded = true;
}

// From 0 to 2^32 - 1.
static long next_twisted(void) {
    if (!twister_is_seeded) seed_twister(0);
    int next = (twister_at + 1) % 624;
    long word = (twister[twister_at] & 0x80000000L) | (twister[next] & 0x7fffffff);
    word = (twister[(twister_at + 397) % 624] & 0xffffffffL) ^ word >> 1 ^ (word & 1) * 0x9908b0dfL;
    twister[twister_at] = word;
    twister_at = next;
    word ^= word >> 11;
    word ^= word << 7 & 0x9d2c5680L;
    word ^= word << 15 & 0xefc60000L;
    return word ^ word >> 18;
}

void randomize(void) {
    seed_twister(java_nanoseconds());
}

double random_real(void) {
    return next_twisted() * 0x1p-32;
}

int random_below(int limit) {
    return next_twisted() * (limit < 0 ? limit + 1 : limit) >> 32;
}

// For a limit of 64 bits, Free Pascal takes two words and a remainder.
long random_below_long(long limit) {
    long bits = next_twisted();
    bits |= next_twisted() << 32 & 0x7fffffffffffffff;
    return limit == 0 ? 0 : bits % limit;
}
