// Multiplies two square matrices of integers.
#include <stdio.h>

#define N 800

int a[N][N];
int b[N][N];
int product[N][N];

void multiply() {
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            int sum = 0;
            for (int k = 0; k < N; k++) sum += a[i][k] * b[k][j];
            product[i][j] = sum;
        }
    }
}

int main() {
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            a[i][j] = (i + j) % 7;
            b[i][j] = (i * j) % 5;
        }
    }
    multiply();
    int trace = 0;
    for (int i = 0; i < N; i++) trace += product[i][i];
    printf("%d\n", trace);
    return 0;
}
