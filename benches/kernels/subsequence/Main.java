public class Main {
    static final int N = 3000;

    static int[] first = new int[N];
    static int[] second = new int[N];
    static int[][] longest = new int[N + 1][N + 1];
    static int seed = 12345;

    static int nextRandom() {
        seed = seed * 1103515245 + 12345;
        return (seed >> 8) & 0x7fffff;
    }

    static int commonLength() {
        for (int i = 1; i <= N; i++) {
            for (int j = 1; j <= N; j++) {
                if (first[i - 1] == second[j - 1]) {
                    longest[i][j] = longest[i - 1][j - 1] + 1;
                } else if (longest[i - 1][j] >= longest[i][j - 1]) {
                    longest[i][j] = longest[i - 1][j];
                } else {
                    longest[i][j] = longest[i][j - 1];
                }
            }
        }
        return longest[N][N];
    }

    public static void main(String[] args) {
        int total = 0;
        for (int round = 0; round < 10; round++) {
            for (int i = 0; i < N; i++) {
                first[i] = nextRandom() % 4;
                second[i] = nextRandom() % 4;
            }
            total += commonLength();
        }
        System.out.println(total);
    }
}
