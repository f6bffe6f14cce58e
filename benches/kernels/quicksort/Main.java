public class Main {
    static final int N = 5000000;

    static int[] numbers = new int[N];
    static int seed = 12345;

    static int nextRandom() {
        seed = seed * 1103515245 + 12345;
        return (seed >> 8) & 0x7fffff;
    }

    static void sort(int[] a, int low, int high) {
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

    public static void main(String[] args) {
        for (int i = 0; i < N; i++) numbers[i] = nextRandom();
        sort(numbers, 0, N - 1);
        int checksum = 0;
        for (int i = 0; i < N; i++) checksum = checksum * 31 + numbers[i];
        System.out.println(checksum);
    }
}
