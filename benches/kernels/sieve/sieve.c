// Counts the primes below ten million, several times over.
#include <stdbool.h>
#include <stdio.h>

#define LIMIT 10000000

bool composite[LIMIT];

int count_primes(int limit) {
    for (int i = 0; i < limit; i++) composite[i] = false;
    int count = 0;
    for (int i = 2; i < limit; i++) {
        if (composite[i]) continue;
        count++;
        for (int multiple = i + i; multiple < limit; multiple += i) composite[multiple] = true;
    }
    return count;
}

int main() {
    int total = 0;
    for (int round = 0; round < 15; round++) total += count_primes(LIMIT - round);
    printf("%d\n", total);
    return 0;
}
