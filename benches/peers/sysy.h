// SysY's library over libc. No header is included, so that a program may use libc's names.
#define scan __builtin_scanf
#define putf __builtin_printf

static int getint() { int value = 0; scan("%d", &value); return value; }
static int getch() { char value = 0; scan("%c", &value); return value; }
static float getfloat() { float value = 0; scan("%a", &value); return value; }
static void putint(int value) { putf("%d", value); }
static void putch(int value) { putf("%c", value); }
static void putfloat(float value) { putf("%a", value); }
static void starttime() {}
static void stoptime() {}

// A program may pass an array of any rank.
static int getarray(void *values) {
    int count = getint();
    for (int i = 0; i < count; i++) ((int *)values)[i] = getint();
    return count;
}

static int getfarray(void *values) {
    int count = getint();
    for (int i = 0; i < count; i++) ((float *)values)[i] = getfloat();
    return count;
}

static void putarray(int count, const void *values) {
    putf("%d:", count);
    for (int i = 0; i < count; i++) putf(" %d", ((const int *)values)[i]);
    putf("\n");
}

static void putfarray(int count, const void *values) {
    putf("%d:", count);
    for (int i = 0; i < count; i++) putf(" %a", ((const float *)values)[i]);
    putf("\n");
}

#undef scan
