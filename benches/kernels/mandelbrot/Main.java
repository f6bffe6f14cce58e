public class Main {
    static final int SIZE = 1200;

    static int escapeTime(double re, double im) {
        double x = 0;
        double y = 0;
        int steps = 0;
        while (steps < 400 && x * x + y * y <= 4) {
            double next = x * x - y * y + re;
            y = 2 * x * y + im;
            x = next;
            steps++;
        }
        return steps;
    }

    public static void main(String[] args) {
        int total = 0;
        for (int row = 0; row < SIZE; row++) {
            for (int column = 0; column < SIZE; column++) {
                total += escapeTime(3.0 * column / SIZE - 2, 2.0 * row / SIZE - 1);
            }
        }
        System.out.println(total);
    }
}
