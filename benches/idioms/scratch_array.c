/* A recursive function with a large local array, of which it uses eight elements. */
#include <stdio.h>

int walk(int depth, int seed) {
    int scratch[10000];
    int count = 0, total = 0;
    while (count < 8) {
        scratch[count] = (seed + count * depth) % 1009;
        count++;
    }
    if (depth == 0)
        return scratch[seed & 7];
    total += walk(depth - 1, scratch[seed & 7]);
    total += walk(depth - 1, scratch[total & 7] + 1);
    return total % 1000003;
}

int main(void) {
    printf("%d\n", walk(24, 1));
    return 0;
}
