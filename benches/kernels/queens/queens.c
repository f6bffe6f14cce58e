// Counts the ways to place thirteen queens.
#include <stdbool.h>
#include <stdio.h>

#define N 13

bool column[N];
bool rising[2 * N];
bool falling[2 * N];

int place(int row) {
    if (row == N) return 1;
    int ways = 0;
    for (int c = 0; c < N; c++) {
        if (column[c] || rising[row + c] || falling[row - c + N]) continue;
        column[c] = rising[row + c] = falling[row - c + N] = true;
        ways += place(row + 1);
        column[c] = rising[row + c] = falling[row - c + N] = false;
    }
    return ways;
}

int main() {
    printf("%d\n", place(0));
    return 0;
}
