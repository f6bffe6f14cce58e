/* Powers of 2 by 2 matrices, and a queue of positions: structs by value. */
#include <stdio.h>

typedef struct { long a, b, c, d; } Matrix;
typedef struct { int x, y; } Position;

Matrix times(Matrix m, Matrix n) {
    Matrix p = {(m.a * n.a + m.b * n.c) % 1000003, (m.a * n.b + m.b * n.d) % 1000003,
                (m.c * n.a + m.d * n.c) % 1000003, (m.c * n.b + m.d * n.d) % 1000003};
    return p;
}

Position queue[90000];
int distance[300][300];

Position moved(Position p, int way) {
    p.x += (way == 0) - (way == 1);
    p.y += (way == 2) - (way == 3);
    return p;
}

int is_open(Position p) {
    return p.x >= 0 && p.y >= 0 && p.x < 300 && p.y < 300 && (p.x * 7 + p.y * 3) % 11 != 5;
}

int main(void) {
    long total = 0;
    for (int n = 1; n < 1000000; n++) {
        Matrix result = {1, 0, 0, 1}, base = {1, 1, 1, 0};
        for (int k = n; k > 0; k /= 2, base = times(base, base))
            if (k % 2) result = times(result, base);
        total += result.b;
    }
    for (int round = 1; round <= 150; round++) {
        int head = 0, tail = 0;
        queue[tail++] = (Position){0, 0};
        distance[0][0] = round * 1000;
        while (head < tail) {
            Position here = queue[head++];
            for (int way = 0; way < 4; way++) {
                Position next = moved(here, way);
                if (is_open(next) && distance[next.x][next.y] < round * 1000) {
                    distance[next.x][next.y] = distance[here.x][here.y] + 1;
                    queue[tail++] = next;
                }
            }
        }
        total += tail;
    }
    printf("%ld\n", total);
    return 0;
}
