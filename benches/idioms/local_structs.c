/* A search keeps its queue in a local array of structs. */
#include <stdio.h>

#define SIDE 60

struct Step { int row, column, distance; };
int seen[SIDE][SIDE];

int farthest(int round) {
    struct Step queue[SIDE * SIDE];
    int head = 0, tail = 0;
    queue[tail++] = (struct Step) {round % SIDE, round / SIDE % SIDE, 0};
    seen[queue[0].row][queue[0].column] = round;
    while (head < tail) {
        struct Step here = queue[head++];
        for (int way = 0; way < 4; way++) {
            int row = here.row + (way == 0) - (way == 1);
            int column = here.column + (way == 2) - (way == 3);
            if (row < 0 || row >= SIDE || column < 0 || column >= SIDE || seen[row][column] == round)
                continue;
            seen[row][column] = round;
            queue[tail].row = row;
            queue[tail].column = column;
            queue[tail++].distance = here.distance + 1;
        }
    }
    return queue[tail - 1].distance;
}

int main(void) {
    long total = 0;
    for (int round = 1; round <= 12000; round++)
        total += farthest(round);
    printf("%ld\n", total);
    return 0;
}
