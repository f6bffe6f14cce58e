// Sorts five million random numbers.
#include <stdio.h>

#define N 5000000

int numbers[N];
int seed = 12345;

int next_random() {
    seed = seed * 1103515245 + 12345;
    return (seed >> 8) & 0x7fffff;
}

void sort(int a[], int low, int high) {
    if (low >= high) return;
    int pivot = a[(low + high) / 2];
    int i = low;
    int j = high;
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) {
            int swapped = a[i];
            a[i] = a[j];
            a[j] = swapped;
            i++;
            j--;
        }
    }
    sort(a, low, j);
    sort(a, i, high);
}

int main() {
    for (int i = 0; i < N; i++) numbers[i] = next_random();
    sort(numbers, 0, N - 1);
    int checksum = 0;
    for (int i = 0; i < N; i++) checksum = checksum * 31 + numbers[i];
    printf("%d\n", checksum);
    return 0;
}
