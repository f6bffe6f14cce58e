public class Caller {
    public static void main(String[] arguments) {
        System.out.println(Numbers.gcd(12, 18) + " " + Numbers.sum(new int[] {1, 2, 4}, 3));
    }
}
