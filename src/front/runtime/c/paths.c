// Files by their names. A routine that fails gives the negative of one of Linux's `errno` codes.
//
// Under `test`, `compare` and `explain` a program is *confined*: a system property then says how
// many bytes it may write, and every path outside its working folder is as good as missing.

static Object confinement(void) {
    return java_property("tac2jvm.confined");
}

static long bytes_written;

// Counts bytes that are about to be written, and tells whether they may be.
static bool may_write(long count) {
    if (confinement() == NULL) return true;
    long most = java_parse_double(confinement());
    // The count stops just past the limit, so that it cannot overflow.
    bytes_written = count > most - bytes_written ? most + 1 : bytes_written + count;
    if (bytes_written <= most) return true;
    if (!is_failing) fail_with("more than", most, " bytes were written to files");
    return false;
}

static bool is_within_working_folder(Object file) {
    Object folder = text_join(java_real_path(java_new_file(".")), java_path_separator());
    return !java_is_absolute(file) && text_starts_with(java_real_path(file), folder, 0);
}

// The Java file, or NULL if the program can have none of this name. The runtime cannot catch
// exceptions, so whatever would make Java throw is ruled out here.
static Object file_named(Object name) {
    bool is_too_long = text_length(name) > 1024 || text_matches(name, "(?s).*[^/]{256}.*");
    if (is_too_long || text_length(name) == 0 || text_find(name, 0, 0) >= 0) return NULL;
    // Without a locale, Java would put a `?` for each letter beyond ASCII.
    bool knows_only_ascii = text_starts_with(text_of_object(java_property("sun.jnu.encoding")), "ANSI", 0);
    if (knows_only_ascii && !text_matches(name, "[\\x00-\\x7f]*")) {
        fail(text_join(text_join("Java cannot name the file `", name), "` in this locale; set LC_ALL=C.UTF-8"));
    }
    Object file = java_new_file(text_decoded(name));
    if (!java_is_folder(folder_of(file))) return NULL;
    if (confinement() != NULL && !is_within_working_folder(file)) return NULL;
    return file;
}

static Object folder_of(Object file) {
    Object folder = java_parent_file(java_absolute_file(file));
    return folder == NULL ? file : folder;
}

// 0 if `file` can be opened so.
static int check_access(Object file, bool writes, bool creates) {
    if (file == NULL) return -2;
    if (java_is_folder(file)) return -21;
    if (java_exists(file)) {
        return java_can_read(file) && (!writes || java_can_write(file)) ? 0 : -13;
    }
    if (!creates) return -2;
    return java_can_write(folder_of(file)) ? 0 : -13;
}

bool file_exists(Object name) {
    Object file = file_named(name);
    return file != NULL && java_exists(file) && !java_is_folder(file);
}

int file_remove(Object name) {
    if (!file_exists(name)) return -2;
    return java_delete(file_named(name)) ? 0 : -13;
}

int file_rename(Object old_name, Object new_name) {
    Object target = file_named(new_name);
    if (!file_exists(old_name) || target == NULL) return -2;
    return java_rename(file_named(old_name), target) ? 0 : -13;
}
