import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;

/**
 * Prints a line for each class that does not verify, in any subfolder of the given folder. A second
 * folder may hold further classes that they use.
 */
class Verify {
    public static void main(String[] arguments) throws Exception {
        for (File folder : new File(arguments[0]).listFiles(File::isDirectory)) {
            File further = arguments.length > 1 ? new File(arguments[1]) : folder;
            URL[] classPath = {folder.toURI().toURL(), further.toURI().toURL()};
            try (URLClassLoader loader = new URLClassLoader(classPath)) {
                for (String file : folder.list()) {
                    try {
                        // Listing its methods links a class, and runs none of its code.
                        String name = file.substring(0, file.lastIndexOf('.'));
                        Class.forName(name, false, loader).getDeclaredMethods();
                    } catch (LinkageError error) {
                        String message = error.toString().lines().findFirst().get();
                        System.out.println(new File(folder, file) + ": " + message);
                    }
                }
            }
        }
    }
}
