/* A walk over a tree, which passes `&height` of its own locals down the recursion. */
#include <stdio.h>
#include <stdlib.h>

typedef struct node { int key; struct node *left, *right; } Node;

void insert(Node **root, int key) {
    if (*root == NULL) {
        *root = calloc(1, sizeof(Node));
        (*root)->key = key;
    } else {
        insert(key < (*root)->key ? &(*root)->left : &(*root)->right, key);
    }
}

int diameter(Node *tree, int *height) {
    int left_height, right_height;
    if (tree == NULL) {
        *height = 0;
        return 0;
    }
    int left = diameter(tree->left, &left_height), right = diameter(tree->right, &right_height);
    int longest = left > right ? left : right;
    *height = 1 + (left_height > right_height ? left_height : right_height);
    return left_height + right_height + 1 > longest ? left_height + right_height + 1 : longest;
}

int main(void) {
    Node *root = NULL;
    int total = 0, height;
    for (int i = 1; i <= 11000; i++) {
        insert(&root, i * 7919 % 10007);
        total += diameter(root, &height);
        total += height;
    }
    printf("%d\n", total);
    return 0;
}
