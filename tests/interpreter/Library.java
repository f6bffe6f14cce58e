import java.io.*;
import java.util.*;

/** Calls the members that the interpreter has. What it prints on HotSpot is what it must print. */
public class Library {
    static final PrintStream out = System.out;

    public static void main(String[] arguments) throws Exception {
        out.println(Arrays.toString(arguments));
        numbers();
        strings();
        objects();
        exceptions();
        lists();
        input();
        Writer writer = new BufferedWriter(new OutputStreamWriter(out));
        writer.write("flushed\n");
        writer.flush();
        writer.write("never flushed\n");
        new Failing();
    }

    static void numbers() {
        double[] reals = {0, -0.0, 1, 100, 0.001, 9.999e-4, 1234567.5, 1e7, 0.1 + 0.2, 4.9e-324, 1e100 / 3,
            -1.5e-5, Double.MAX_VALUE, 0.0 / 0, -1.0 / 0, 2.5, -2.5, 0.49999999999999994};
        for (double real : reals) {
            out.println(real + " " + (float) real + " " + Math.round(real) + " " + Math.round((float) real)
                + " " + Math.rint(real) + " " + Math.max(real, 0) + " " + Math.min((float) real, 0) + " "
                + Double.valueOf(real).hashCode() + " " + Double.compare(real, 0) + " " + Math.pow(-1, real));
        }
        String[] numerals = {"12", "-7", "+3", "", " 4", "2147483648", "1.5f", "0x1.8p1", "inf", "1e3", ".5", "NaN"};
        for (String numeral : numerals) {
            try { out.print(Integer.parseInt(numeral)); } catch (NumberFormatException e) { out.print(e); }
            try { out.println(Double.parseDouble(numeral)); } catch (NumberFormatException e) { out.println(e); }
        }
        out.println(Integer.toString(-255, 16) + Integer.toHexString(-1) + Integer.toBinaryString(5)
            + Long.toUnsignedString(-1, 8) + Long.parseLong("-9223372036854775808"));
        Integer small = 127, large = 128;
        out.println((small == Integer.valueOf(127)) + " " + (large == Integer.valueOf(128)) + " " + large.equals(128)
            + large.equals(128L) + large.byteValue() + large.compareTo(small) + Long.valueOf(-1).hashCode());
        out.println(Character.valueOf('x') + " " + Boolean.valueOf(true).hashCode() + Character.toUpperCase('q')
            + Character.isDigit('7') + Float.valueOf(2.75f).intValue() + Short.valueOf((short) -3).doubleValue());
        Random random = new Random(42);
        out.println(random.nextInt() + " " + random.nextInt(10) + " " + random.nextInt(64) + " "
            + random.nextDouble() + " " + random.nextBoolean() + " " + random.nextFloat());
    }

    static void strings() throws Exception {
        String text = "  Grüße, a,b,,c,, ";
        out.println(text.trim().toUpperCase().length() + " " + text.hashCode() + " " + text.indexOf("b,")
            + text.indexOf(',', 9) + text.compareTo("  G") + text.substring(15).replace(',', ';') + text.contains("x"));
        for (String pattern : new String[] {",", "\\s+", "", "x"}) {
            out.println(Arrays.toString(" a,b ,,".split(pattern)) + Arrays.toString(" a,b ,,".split(pattern, -1))
                + Arrays.toString(" a,b ,,".split(pattern, 2)));
        }
        out.println("a1b22".replaceAll("(\\d+)", "<$1\\$>") + "ab".matches("a|ab") + "abc".matches("b"));
        out.println(Arrays.toString("é\ud800".getBytes("UTF-8")) + new String(new byte[] {-23}, "ISO-8859-1").length());
        StringBuffer buffer = new StringBuffer("x").append(1L).append('y').append((Object) null).append(new char[] {'z'});
        buffer.setLength(6);
        out.println(buffer.reverse() + " " + ("a" == new String("a")) + ("a" == new String("a").intern()));
        out.println(text.substring(8).toCharArray());
    }

    interface Named { default String name() { return "named"; } }
    interface Renamed extends Named { default String name() { return "renamed"; } }

    static class Base implements Named, Cloneable {
        static { out.println("Base starts"); }
        long weight = 1L << 40;
        private String secret() { return "base"; }
        public String toString() { return secret() + name() + weight; }
        Base copy() throws CloneNotSupportedException { return (Base) clone(); }
    }

    static class Derived extends Base implements Renamed {
        static { out.println("Derived starts"); }
        byte small = (byte) 200;
        String secret() { return "derived"; }
        public String toString() { return super.toString() + small++; }
    }

    static void objects() throws Exception {
        Base one = new Derived();
        out.println(one + " " + one.copy() + " " + one + " " + one.getClass().getName());
        Object grid = new Derived[2][3][];
        out.println((grid instanceof Named[][][]) + " " + (grid instanceof Cloneable[]) + (grid instanceof int[][][])
            + grid.getClass().getName() + grid.getClass().getTypeName());
        new Thread(new Runnable() { public void run() { out.println("runs"); } }).run();
        int[] numbers = {1, 2, 3, 4}, copy = numbers.clone();
        System.arraycopy(numbers, 0, numbers, 1, 3);
        out.println(Arrays.toString(numbers) + Arrays.toString(copy) + Arrays.toString(new boolean[1]));
    }

    static class Mine extends Exception {
        Mine(Throwable cause) { super("mine", cause); }
    }

    static class Failing {
        static { if (out != null) throw new IllegalStateException("at the start"); }
    }

    static int endless(int n) { return endless(n + 1) + 1; }

    static void exceptions() {
        Object[] texts = new String[1];
        for (int kind = 0; kind < 10; kind++) {
            try {
                switch (kind) {
                    case 0: out.println(1 / kind);
                    case 1: texts[0] = kind;
                    case 2: out.println(texts[-kind]);
                    case 3: out.println(new int[1][-kind]);
                    case 4: throw new Mine(new Error());
                    case 5: out.println(endless(0));
                    case 6: System.arraycopy(new Object[] {1}, 0, texts, 0, 1);
                    case 7: out.println((Integer) (Object) texts);
                    case 8: out.println(texts[0].hashCode());
                    default: out.println("a".charAt(1));
                }
            } catch (Throwable thrown) {
                // From there on, the messages differ between versions of Java.
                out.println(kind < 6 ? thrown + " " + thrown.getCause() : thrown.getClass());
            } finally {
                out.print(kind);
            }
        }
    }

    static void lists() {
        List<Object> list = new ArrayList<>();
        for (int i = 0; i < 4; i++) list.add(i * 100);
        list.set(0, new Base());
        list.remove(1);
        for (Object element : list) out.print(element + ";");
        out.println(list + " " + list.indexOf(300) + list.contains(null));
        try { list.get(3); } catch (IndexOutOfBoundsException e) { out.println(e); }
    }

    static void input() throws IOException {
        Scanner scanner = new Scanner(new BufferedReader(new InputStreamReader(System.in)));
        out.println(scanner.nextInt() + scanner.nextDouble() + "|" + scanner.nextLine() + "|" + scanner.nextLine());
        try { scanner.nextInt(); } catch (InputMismatchException e) { out.println(e + scanner.nextLine()); }
        while (scanner.hasNext()) out.println(scanner.hasNextInt() + " " + scanner.hasNextBoolean() + scanner.next());
        try { scanner.next(); } catch (NoSuchElementException e) { out.println(e); }
        out.println(new Scanner(" 5 x").nextLong());
    }
}
