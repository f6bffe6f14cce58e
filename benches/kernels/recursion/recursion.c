// Fibonacci's and Takeuchi's functions, by their definitions.
#include <stdio.h>

int fibonacci(int n) {
    if (n < 2) return n;
    return fibonacci(n - 1) + fibonacci(n - 2);
}

int tak(int x, int y, int z) {
    if (y >= x) return z;
    return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

int main() {
    printf("%d\n", fibonacci(40));
    printf("%d\n", tak(34, 22, 11));
    return 0;
}
