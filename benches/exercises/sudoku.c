/* Backtracking, with small local arrays and the `&row, &column` of the next cell. */
#include <stdio.h>
#include <string.h>

int grid[9][9];
long steps;

int find_empty(int *row, int *column) {
    for (*row = 0; *row < 9; ++*row)
        for (*column = 0; *column < 9; ++*column)
            if (grid[*row][*column] == 0) return 1;
    return 0;
}

int solve(void) {
    int row, column, is_used[10];
    if (!find_empty(&row, &column)) return 1;
    steps++;
    memset(is_used, 0, sizeof is_used);
    for (int i = 0; i < 9; i++)
        is_used[grid[row][i]] = is_used[grid[i][column]] =
            is_used[grid[row / 3 * 3 + i / 3][column / 3 * 3 + i % 3]] = 1;
    for (int digit = 1; digit <= 9; digit++)
        if (!is_used[digit]) {
            grid[row][column] = digit;
            if (solve()) return 1;
        }
    grid[row][column] = 0;
    return 0;
}

int main(void) {
    const char *puzzle = "800000000003600000070090200050007000000045700000100030001000068008500010090000400";
    for (int round = 0; round < 90; round++) {
        for (int i = 0; i < 81; i++) grid[i / 9][i % 9] = puzzle[i] - '0';
        solve();
    }
    printf("%ld %d\n", steps, grid[8][8]);
    return 0;
}
