import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Arrays;

/**
 * Runs the class Main of each folder in one JVM, and prints each one's output and exit status, and a NUL. The name of a folder
 * may be followed by the program's arguments, with spaces between them.
 */
public class Runner {
    private static final long PATIENCE_MILLISECONDS = 20_000;

    private static final String STATUS = "exit status ";

    /** Takes the place of java.lang.System, so that a fault ends one program and not all. */
    public static class SystemAPI {
        public static PrintStream out;
        public static PrintStream err;

        public static void exit(int status) {
            err.println(STATUS + status);
            throw new Exit();
        }

        public static String getProperty(String name) {
            return System.getProperty(name);
        }

        public static void arraycopy(Object from, int start, Object to, int at, int length) {
            System.arraycopy(from, start, to, at, length);
        }
    }

    private static class Exit extends Error {}

    /** Classes that it defines are verified, like any outside the JDK. */
    private static class Loader extends ClassLoader {
        private final Path folder;

        Loader(Path folder) {
            this.folder = folder;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            try {
                byte[] file = Files.readAllBytes(folder.resolve(name + ".class"));
                // The two names have one length, so the class file stays whole.
                byte[] patched = new String(file, StandardCharsets.ISO_8859_1)
                        .replace("java/lang/System", "Runner$SystemAPI")
                        .getBytes(StandardCharsets.ISO_8859_1);
                return defineClass(name, patched, 0, patched.length);
            } catch (IOException missing) {
                throw new ClassNotFoundException(name);
            }
        }
    }

    public static void main(String[] folders) throws Exception {
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> report(thrown));
        for (String folder : folders) {
            ByteArrayOutputStream output = new ByteArrayOutputStream();
            SystemAPI.out = SystemAPI.err = new PrintStream(output);
            ThreadGroup group = new ThreadGroup(folder);
            new Thread(group, () -> start(folder)).start();
            if (!ends(group)) SystemAPI.err.println("\ntimed out");
            output.writeTo(System.out);
            System.out.write(0);
        }
        System.out.flush();
        System.exit(0);
    }

    private static void start(String command) {
        String[] words = command.split(" ");
        try {
            Class<?> main = new Loader(Paths.get(words[0])).loadClass("Main");
            main.getMethod("main", String[].class).invoke(null, (Object) Arrays.copyOfRange(words, 1, words.length));
        } catch (ReflectiveOperationException wrapped) {
            report(wrapped.getCause() == null ? wrapped : wrapped.getCause());
        }
    }

    /** Waits for a program's threads: it starts one more, for the sake of a deep stack. */
    private static boolean ends(ThreadGroup group) throws InterruptedException {
        for (Thread[] next = new Thread[1]; group.enumerate(next) > 0;) {
            next[0].join(PATIENCE_MILLISECONDS);
            if (next[0].isAlive()) return false;
        }
        return true;
    }

    private static void report(Throwable thrown) {
        if (thrown instanceof Exit) return;
        SystemAPI.err.println("\n" + thrown.toString().replaceAll("\\s+", " "));
    }
}
