// memset, memcpy and memcmp. Our memory has types, so each exists once for each basic type:
// `fill_int` is `fill_TYPE` with `int` for every TYPE.

int count_elements(long bytes, long element_size) {
    if (bytes % element_size != 0 || bytes < 0 || bytes / element_size > 0x7fffffff) {
        fail_with("a size of", bytes, " bytes is not a whole number of elements");
    }
    return bytes / element_size;
}

// For realloc.
int elements_to_hold(long bytes, long element_size) {
    if (bytes < 0) fail("allocation of a negative size");
    long count = (bytes + element_size - 1) / element_size;
    if (count != (int) count) fail("out of memory");
    return count;
}

long bytes_to_keep(int old_count, int new_count, long element_size) {
    return (old_count < new_count ? old_count : new_count) * element_size;
}

static TYPE from_bits_TYPE(long bits) {
    return bits;
}

void fill_TYPE(TYPE *to, int filler, long bytes) {
    TYPE value = from_bits_TYPE((filler & 255) * 0x0101010101010101);
    int count = count_elements(bytes, sizeof(TYPE));
    for (int i = 0; i < count; i++) to[i] = value;
}

// The two may overlap.
void copy_TYPE(TYPE *to, TYPE *from, long bytes) {
    int count = count_elements(bytes, sizeof(TYPE));
    if (to <= from) {
        for (int i = 0; i < count; i++) to[i] = from[i];
    } else {
        for (int i = count - 1; i >= 0; i--) to[i] = from[i];
    }
}

static long bits_of_TYPE(TYPE value) {
    return value;
}

// Compares as a machine that stores the lowest byte first.
int compare_TYPE(TYPE *left, TYPE *right, long bytes) {
    for (long at = 0; at < bytes; at++) {
        int shift = at % sizeof(TYPE) * 8;
        int left_byte = bits_of_TYPE(left[at / sizeof(TYPE)]) >> shift & 255;
        int right_byte = bits_of_TYPE(right[at / sizeof(TYPE)]) >> shift & 255;
        if (left_byte != right_byte) return left_byte - right_byte;
    }
    return 0;
}

// Whether two pointers lead into the same kind of Java object. The second is not null.
bool are_of_one_class(void *one, void *other) {
    return one != NULL && java_class_of(object_at(one)) == java_class_of(object_at(other));
}
