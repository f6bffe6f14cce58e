/* Fibonacci numbers by doubling, and a best sum by halves, both through out parameters. */
#include <stdio.h>

int data[4096];

void fibonacci(int n, long *f, long *next) {
    long a, b;
    if (n == 0) {
        *f = 0;
        *next = 1;
        return;
    }
    fibonacci(n / 2, &a, &b);
    long even = a * (2 * b - a + 1000000007) % 1000000007, odd = (a * a + b * b) % 1000000007;
    *f = n % 2 ? odd : even;
    *next = n % 2 ? (even + odd) % 1000000007 : odd;
}

int max(int a, int b) { return a > b ? a : b; }

int best(int low, int high, int *sum, int *prefix, int *suffix) {
    if (high - low == 1) return *sum = *prefix = *suffix = data[low];
    int middle = (low + high) / 2, left_sum, left_suffix, right_sum, right_prefix;
    int left = best(low, middle, &left_sum, prefix, &left_suffix);
    int right = best(middle, high, &right_sum, &right_prefix, suffix);
    *sum = left_sum + right_sum;
    *prefix = max(*prefix, left_sum + right_prefix);
    *suffix = max(*suffix, right_sum + left_suffix);
    return max(max(left, right), left_suffix + right_prefix);
}

int main(void) {
    long total = 0, f, next;
    int sum, prefix, suffix;
    for (int n = 0; n < 1200000; n++) {
        fibonacci(n, &f, &next);
        total += f;
    }
    for (int round = 0; round < 6000; round++) {
        data[round % 4096] = round * 7919 % 201 - 100;
        total += best(0, 4096, &sum, &prefix, &suffix);
    }
    printf("%ld\n", total);
    return 0;
}
