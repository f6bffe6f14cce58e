public class Main {
    static class Node {
        int key;
        Node left;
        Node right;
    }

    static int seed = 12345;

    static int nextRandom() {
        seed = seed * 1103515245 + 12345;
        return (seed >> 8) & 0x7fffff;
    }

    static Node insert(Node tree, int key) {
        if (tree == null) {
            Node leaf = new Node();
            leaf.key = key;
            leaf.left = null;
            leaf.right = null;
            return leaf;
        }
        if (key < tree.key) tree.left = insert(tree.left, key);
        else if (key > tree.key) tree.right = insert(tree.right, key);
        return tree;
    }

    static boolean contains(Node tree, int key) {
        while (tree != null) {
            if (key == tree.key) return true;
            tree = key < tree.key ? tree.left : tree.right;
        }
        return false;
    }

    public static void main(String[] args) {
        Node root = null;
        for (int i = 0; i < 100000; i++) root = insert(root, nextRandom());
        int found = 0;
        for (int i = 0; i < 3000000; i++) {
            if (contains(root, nextRandom())) found++;
        }
        System.out.println(found);
    }
}
