// Sums the escape times over a picture of the Mandelbrot set.
#include <stdio.h>

#define SIZE 1200

int escape_time(double re, double im) {
    double x = 0;
    double y = 0;
    int steps = 0;
    while (steps < 400 && x * x + y * y <= 4) {
        double next = x * x - y * y + re;
        y = 2 * x * y + im;
        x = next;
        steps++;
    }
    return steps;
}

int main() {
    int total = 0;
    for (int row = 0; row < SIZE; row++) {
        for (int column = 0; column < SIZE; column++) {
            total += escape_time(3.0 * column / SIZE - 2, 2.0 * row / SIZE - 1);
        }
    }
    printf("%d\n", total);
    return 0;
}
