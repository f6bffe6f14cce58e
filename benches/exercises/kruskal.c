/* Edges are small structs, which a merge sort copies. */
#include <stdio.h>

#define NODES 20000
#define EDGES 200000
typedef struct { int from, to, weight; } Edge;
Edge edges[EDGES], spare[EDGES];
int parent[NODES];

void merge_sort(Edge a[], int low, int high) {
    if (high - low < 2) return;
    int middle = (low + high) / 2, i = low, j = middle;
    merge_sort(a, low, middle);
    merge_sort(a, middle, high);
    for (int k = low; k < high; k++)
        if (j == high || (i < middle && a[i].weight <= a[j].weight)) spare[k] = a[i++];
        else spare[k] = a[j++];
    for (int k = low; k < high; k++) a[k] = spare[k];
}

int find(int x) { return parent[x] == x ? x : (parent[x] = find(parent[x])); }

int main(void) {
    long total = 0;
    unsigned seed = 5;
    for (int round = 0; round < 16; round++) {
        for (int i = 0; i < EDGES; i++) {
            seed = seed * 1664525 + 1013904223;
            Edge e = {i % NODES, (seed >> 8) % NODES, seed >> 16};
            edges[i] = e;
        }
        merge_sort(edges, 0, EDGES);
        for (int i = 0; i < NODES; i++) parent[i] = i;
        for (int i = 0; i < EDGES; i++) {
            int a = find(edges[i].from), b = find(edges[i].to);
            if (a != b) {
                parent[a] = b;
                total += edges[i].weight;
            }
        }
    }
    printf("%ld\n", total);
    return 0;
}
