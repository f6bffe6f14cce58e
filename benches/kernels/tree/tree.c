// Builds a binary search tree of random keys, and looks keys up in it.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

struct Node {
    int key;
    struct Node *left;
    struct Node *right;
};

int seed = 12345;

int next_random() {
    seed = seed * 1103515245 + 12345;
    return (seed >> 8) & 0x7fffff;
}

struct Node *insert(struct Node *tree, int key) {
    if (tree == NULL) {
        struct Node *leaf = malloc(sizeof(struct Node));
        leaf->key = key;
        leaf->left = NULL;
        leaf->right = NULL;
        return leaf;
    }
    if (key < tree->key) tree->left = insert(tree->left, key);
    else if (key > tree->key) tree->right = insert(tree->right, key);
    return tree;
}

bool contains(struct Node *tree, int key) {
    while (tree != NULL) {
        if (key == tree->key) return true;
        tree = key < tree->key ? tree->left : tree->right;
    }
    return false;
}

int main() {
    struct Node *root = NULL;
    for (int i = 0; i < 100000; i++) root = insert(root, next_random());
    int found = 0;
    for (int i = 0; i < 3000000; i++) {
        if (contains(root, next_random())) found++;
    }
    printf("%d\n", found);
    return 0;
}
