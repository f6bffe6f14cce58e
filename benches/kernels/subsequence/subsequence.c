// The longest common subsequence of two random texts, by dynamic programming.
#include <stdio.h>

#define N 3000

int first[N];
int second[N];
int longest[N + 1][N + 1];
int seed = 12345;

int next_random() {
    seed = seed * 1103515245 + 12345;
    return (seed >> 8) & 0x7fffff;
}

int common_length() {
    for (int i = 1; i <= N; i++) {
        for (int j = 1; j <= N; j++) {
            if (first[i - 1] == second[j - 1]) {
                longest[i][j] = longest[i - 1][j - 1] + 1;
            } else if (longest[i - 1][j] >= longest[i][j - 1]) {
                longest[i][j] = longest[i - 1][j];
            } else {
                longest[i][j] = longest[i][j - 1];
            }
        }
    }
    return longest[N][N];
}

int main() {
    int total = 0;
    for (int round = 0; round < 10; round++) {
        for (int i = 0; i < N; i++) {
            first[i] = next_random() % 4;
            second[i] = next_random() % 4;
        }
        total += common_length();
    }
    printf("%d\n", total);
    return 0;
}
