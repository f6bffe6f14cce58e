// Java has no nested procedures, so what they share is in static fields.
public class Main {
    static int[] items = new int[16];
    static int size;
    static int found;

    static void swap(int i, int j) {
        int kept = items[i];
        items[i] = items[j];
        items[j] = kept;
    }

    static void permute(int from) {
        if (from == size) {
            found = found + 1;
        } else {
            for (int i = from; i <= size - 1; i++) {
                if (items[i] != from) {
                    swap(from, i);
                    permute(from + 1);
                    swap(from, i);
                }
            }
        }
    }

    static int count(int n) {
        size = n;
        for (int i = 0; i <= n - 1; i++) items[i] = i;
        found = 0;
        permute(0);
        return found;
    }

    public static void main(String[] args) {
        System.out.println(count(11));
        System.out.println(count(11));
    }
}
