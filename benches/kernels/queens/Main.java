public class Main {
    static final int N = 13;

    static boolean[] column = new boolean[N];
    static boolean[] rising = new boolean[2 * N];
    static boolean[] falling = new boolean[2 * N];

    static int place(int row) {
        if (row == N) return 1;
        int ways = 0;
        for (int c = 0; c < N; c++) {
            if (column[c] || rising[row + c] || falling[row - c + N]) continue;
            column[c] = rising[row + c] = falling[row - c + N] = true;
            ways += place(row + 1);
            column[c] = rising[row + c] = falling[row - c + N] = false;
        }
        return ways;
    }

    public static void main(String[] args) {
        System.out.println(place(0));
    }
}
