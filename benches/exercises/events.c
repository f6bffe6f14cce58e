/* A heap of structs, with `swap(&a[i], &a[j])`, and `qsort` with a comparison. */
#include <stdio.h>
#include <stdlib.h>

typedef struct { double time; int id; } Event;
Event heap[5001], log_of[50000];
int size;

void swap(Event *a, Event *b) { Event t = *a; *a = *b; *b = t; }

void push(Event e) {
    int i = ++size;
    heap[i] = e;
    for (; i > 1 && heap[i].time < heap[i / 2].time; i /= 2) swap(&heap[i], &heap[i / 2]);
}

Event pop(void) {
    Event first = heap[1];
    heap[1] = heap[size--];
    for (int i = 1, child; (child = 2 * i) <= size; i = child) {
        if (child < size && heap[child + 1].time < heap[child].time) child++;
        if (heap[i].time <= heap[child].time) break;
        swap(&heap[i], &heap[child]);
    }
    return first;
}

int by_id(const void *a, const void *b) { return ((const Event *)a)->id - ((const Event *)b)->id; }

int main(void) {
    long total = 0;
    for (int i = 0; i < 5000; i++) push((Event){i * 0.37, i});
    for (int round = 0; round < 40; round++) {
        for (int i = 0; i < 50000; i++) {
            Event e = log_of[i] = pop();
            e.id = (e.id * 31 + i) % 100003;
            e.time += 1 + e.id * 0.0137;
            push(e);
        }
        qsort(log_of, 50000, sizeof(Event), by_id);
        total += log_of[round * 1000].id;
    }
    printf("%ld\n", total);
    return 0;
}
