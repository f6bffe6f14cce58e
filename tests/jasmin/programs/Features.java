import java.util.*;

/** As many kinds of bytecode as javac writes without lambdas. */
public class Features extends Base implements Comparable<Features> {
    static final long SMALL = 5;
    static final float NEGATIVE = -0.0f, TINY = 1e-45f;
    static final double NOTHING = Double.NaN, HUGE = 1e300;
    static int[][] table = {{1, 2}, {3}};
    private double stack = 0.1;
    private String größe = "é\u0000\ud800\"\\\n";

    enum Colour { RED, GREEN }

    interface Sized { int LIMIT = table.length; int size(); }

    class Inner implements Sized {
        public int size() { return (int) (stack * 30) + größe.length() + LIMIT; }
    }

    Features(int depth) {
        super(depth > 0 ? new Features(depth - 1) : null, depth * 2L);
    }

    public int compareTo(Features other) { return Long.compare(weight, other.weight); }

    static Base pick(int n) {
        Base chosen = n % 2 == 0 ? new Features(n) : new Other();
        Base[] many = n > 1 ? new Features[] {new Features(0)} : new Other[] {new Other()};
        return n > 2 ? many[0] : chosen;
    }

    static long mix(long a, double b, float c, byte d, char e, short f, boolean g) {
        long[] cells = new long[2];
        cells[1] += a++ << 3;
        a = cells[0] = (long) (b / c) % 7 - d * e + f;
        return g && b >= c || a != cells[1] ? ~a >>> 2 : -a ^ cells[1];
    }

    static int choose(String word, Colour colour, int n) {
        switch (word) { case "one": n += 1; case "two": n += 200; break; default: n = -n; }
        switch (colour) { case RED: return n; case GREEN: n *= 3; }
        switch (n) { case 1: case 2: case 3: return 0; }
        switch (n) { default: }
        return n;
    }

    synchronized int guarded(Object thing, int[] numbers) {
        int result = 0;
        try {
            synchronized (numbers) { result = ((String) thing).length() / numbers[0]; }
        } catch (ArithmeticException | ClassCastException problem) {
            result = problem instanceof ArithmeticException ? -1 : -2;
        } finally {
            for (int number : numbers.clone()) result += number;
        }
        return result;
    }

    protected Object clone() throws CloneNotSupportedException { return super.clone(); }

    public static void main(String[] arguments) throws Exception {
        List<Features> list = new ArrayList<>();
        for (int i = 3; i > 0; i--) list.add(new Features(i));
        Collections.sort(list);
        Features first = list.get(0);
        Sized anonymous = new Sized() { public int size() { return arguments.length + 4; } };
        char[][] grid = new char[2][3];
        grid[1][2]--;
        System.out.println(first.weight + " " + first.new Inner().size() + 'c' + anonymous.size() + (int) grid[1][2]);
        System.out.println(pick(1).describe() + pick(2).describe() + pick(3).describe() + "\1" + null + true);
        System.out.println(mix(5, 2.5, 0.5f, (byte) -3, 'a', (short) 9, true) + " " + 7.038531e-26f * arguments.length);
        System.out.println(choose("one", Colour.GREEN, 1) + " " + choose("x", Colour.valueOf("RED"), 5));
        System.out.println(first.guarded("abc", new int[] {0, 4}) + " " + first.guarded(1, new int[] {3}));
        for (String name : new String[] {"SMALL", "NEGATIVE", "TINY", "NOTHING", "HUGE"})
            System.out.println(Features.class.getDeclaredField(name).get(null));
        System.out.println(first.größe.hashCode() + " " + Inner.class.getSimpleName() + first.stack / Float.NEGATIVE_INFINITY);
    }
}

abstract class Base {
    final Base next;
    final long weight;

    Base(Base next, long weight) { this.next = next; this.weight = weight; }

    String describe() { return next == null ? "." : weight + next.describe(); }
}

class Other extends Base {
    Other() { this(1); }

    private Other(int weight) { super(null, weight); }

    String describe() { return "other" + super.describe(); }
}
