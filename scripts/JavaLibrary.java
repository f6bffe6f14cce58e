import java.lang.invoke.MethodType;
import java.lang.reflect.*;
import java.util.*;

/**
 * Prints what the verifier knows of the Java library. Run it on the newest JDK:
 *
 * <pre>java scripts/JavaLibrary.java > src/classfile/library.txt</pre>
 */
class JavaLibrary {
    /** A misspelt member of one of these gets a suggestion. */
    static final String WITH_MEMBERS = """
        lang: Object String StringBuilder StringBuffer System Math Integer Long Float Double Boolean
          Character Throwable Exception RuntimeException
        io: PrintStream InputStream InputStreamReader BufferedReader IOException
        util: Scanner ArrayList List Vector HashMap Map Iterator Random""";

    /** Of these, only the superclasses and the interfaces are listed. */
    static final String OTHERS = """
        lang: Byte Short Class Cloneable Enum Record Runnable StrictMath Thread Error AssertionError
          ArithmeticException ArrayIndexOutOfBoundsException ArrayStoreException ClassCastException
          CloneNotSupportedException IllegalArgumentException IllegalStateException
          InterruptedException NegativeArraySizeException NullPointerException NumberFormatException
          OutOfMemoryError StackOverflowError StringIndexOutOfBoundsException
          UnsupportedOperationException Process Runtime StackTraceElement ThreadGroup ThreadLocal
          ExceptionInInitializerError annotation.Annotation reflect.Array
        io: BufferedInputStream BufferedOutputStream BufferedWriter ByteArrayInputStream
          ByteArrayOutputStream DataInputStream EOFException File FileInputStream
          FileNotFoundException FileOutputStream FileReader FileWriter OutputStreamWriter PrintWriter
          StreamTokenizer StringReader StringWriter Console FileDescriptor RandomAccessFile
        nio: ByteBuffer CharBuffer charset.Charset charset.StandardCharsets
        math: BigDecimal BigInteger
        util: ArrayDeque Arrays Collections Comparator EmptyStackException Enumeration HashSet
          Hashtable InputMismatchException LinkedHashMap LinkedHashSet LinkedList ListIterator Locale
          Map$Entry Objects PriorityQueue Stack StringTokenizer TreeMap TreeSet""";

    public static void main(String[] arguments) throws Exception {
        System.out.println("""
            # Written by scripts/JavaLibrary.java. A class has its flags, and after the colon its superclass
            # and its interfaces. A member has its flags, and after the colon each of its descriptors. In
            # those, % is short for Ljava/lang/String; and @ for Ljava/lang/Object;.""");
        List<Class<?>> withMembers = classes(WITH_MEMBERS);
        Set<Class<?>> all = new TreeSet<>(Comparator.comparing(Class::getName));
        for (Class<?> type : classes(WITH_MEMBERS + " " + OTHERS)) addWithSupertypes(type, all);
        for (Class<?> type : all) {
            String line = name(type) + flags(type.getModifiers(), Modifier.ABSTRACT | Modifier.INTERFACE);
            if (type != Object.class) line += " " + name(type.isInterface() ? Object.class : type.getSuperclass());
            for (Class<?> implemented : type.getInterfaces()) line += " " + name(implemented);
            System.out.println(line);
            if (withMembers.contains(type)) printMembers(type);
        }
    }

    static List<Class<?>> classes(String list) throws Exception {
        List<Class<?>> classes = new ArrayList<>();
        String prefix = "";
        for (String word : list.split("\\s+")) {
            if (word.endsWith(":")) prefix = "java." + word.replace(':', '.');
            else classes.add(Class.forName(prefix + word));
        }
        return classes;
    }

    static void addWithSupertypes(Class<?> type, Set<Class<?>> all) {
        if (type == null || !all.add(type)) return;
        addWithSupertypes(type.getSuperclass(), all);
        for (Class<?> implemented : type.getInterfaces()) addWithSupertypes(implemented, all);
    }

    static void printMembers(Class<?> type) {
        List<Member> members = new ArrayList<>(List.of(type.getDeclaredConstructors()));
        members.addAll(List.of(type.getMethods()));
        members.addAll(List.of(type.getFields()));
        for (Class<?> ancestor = type; ancestor != null; ancestor = ancestor.getSuperclass()) {
            members.addAll(List.of(ancestor.getDeclaredMethods()));
            members.addAll(List.of(ancestor.getDeclaredFields()));
        }
        Map<String, Set<String>> rows = new TreeMap<>();
        Set<String> seen = new HashSet<>();
        for (Member member : members) {
            boolean isVisible = (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
            if (!isVisible || member.getDeclaringClass() == Object.class && type != Object.class) continue;
            String name = member instanceof Constructor ? "<init>" : member.getName();
            if (!seen.add(name + descriptor(member))) continue;
            String row = name + flags(member.getModifiers(), Modifier.PROTECTED | Modifier.STATIC);
            rows.computeIfAbsent(row, unused -> new TreeSet<>()).add(descriptor(member));
        }
        rows.forEach((row, descriptors) -> System.out.println("  " + row + " " + String.join(" ", descriptors)));
    }

    static String descriptor(Member member) {
        Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
        String descriptor = member instanceof Executable code
            ? MethodType.methodType(result, code.getParameterTypes()).descriptorString()
            : ((Field) member).getType().descriptorString();
        return descriptor.replace("Ljava/lang/String;", "%").replace("Ljava/lang/Object;", "@");
    }

    static String flags(int modifiers, int wanted) {
        return (" " + Modifier.toString(modifiers & (wanted | Modifier.FINAL))).stripTrailing() + " :";
    }

    static String name(Class<?> type) {
        return type.getName().replace('.', '/');
    }
}
