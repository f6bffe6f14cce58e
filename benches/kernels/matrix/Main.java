public class Main {
    static final int N = 800;

    static int[][] a = new int[N][N];
    static int[][] b = new int[N][N];
    static int[][] product = new int[N][N];

    static void multiply() {
        for (int i = 0; i < N; i++) {
            for (int j = 0; j < N; j++) {
                int sum = 0;
                for (int k = 0; k < N; k++) sum += a[i][k] * b[k][j];
                product[i][j] = sum;
            }
        }
    }

    public static void main(String[] args) {
        for (int i = 0; i < N; i++) {
            for (int j = 0; j < N; j++) {
                a[i][j] = (i + j) % 7;
                b[i][j] = (i * j) % 5;
            }
        }
        multiply();
        int trace = 0;
        for (int i = 0; i < N; i++) trace += product[i][i];
        System.out.println(trace);
    }
}
