public class Main {
    static final int LIMIT = 10000000;

    static boolean[] composite = new boolean[LIMIT];

    static int countPrimes(int limit) {
        for (int i = 0; i < limit; i++) composite[i] = false;
        int count = 0;
        for (int i = 2; i < limit; i++) {
            if (composite[i]) continue;
            count++;
            for (int multiple = i + i; multiple < limit; multiple += i) composite[multiple] = true;
        }
        return count;
    }

    public static void main(String[] args) {
        int total = 0;
        for (int round = 0; round < 15; round++) total += countPrimes(LIMIT - round);
        System.out.println(total);
    }
}
