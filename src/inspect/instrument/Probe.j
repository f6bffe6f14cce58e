; What the probes of `--count`, `run --trace` and `explain` call in a Jasmin program.

.class public tac2jvm/Probe
.super java/lang/Thread

; bytecode.rs gives these three their values.
.field static final COUNTS Z
.field static final IS_FOR_PAGE Z
.field static final MOST_STEPS I

.field static out Ljava/io/PrintStream;
.field static executed J
.field static steps I
; The values of the step that is being put together.
.field static values Ljava/util/List;

.method static <clinit>()V
    new java/util/Vector
    dup
    invokespecial java/util/Vector/<init>()V
    putstatic values Ljava/util/List;
    getstatic java/lang/System/err Ljava/io/PrintStream;
    getstatic IS_FOR_PAGE Z
    ifeq Chosen
    pop
    getstatic java/lang/System/out Ljava/io/PrintStream;
Chosen:
    putstatic out Ljava/io/PrintStream;
    getstatic COUNTS Z
    ifeq Done
    ; The JVM starts this thread when the program ends, however it ends.
    invokestatic java/lang/Runtime/getRuntime()Ljava/lang/Runtime;
    new tac2jvm/Probe
    dup
    invokespecial <init>()V
    invokevirtual java/lang/Runtime/addShutdownHook(Ljava/lang/Thread;)V
Done:
    return
.end method

.method <init>()V
    aload_0
    invokespecial java/lang/Thread/<init>()V
    return
.end method

; The program could print a count of its own or close the stream, so `test` names a file that is out
; of its reach.
.method public run()V
    ldc "tac2jvm.count"
    invokestatic java/lang/System/getProperty(Ljava/lang/String;)Ljava/lang/String;
    astore_1
    aload_1
    ifnull Print
    new java/io/PrintStream
    dup
    aload_1
    invokespecial java/io/PrintStream/<init>(Ljava/lang/String;)V
    dup
    getstatic executed J
    invokevirtual java/io/PrintStream/print(J)V
    invokevirtual java/io/PrintStream/close()V
    return
Print:
    getstatic out Ljava/io/PrintStream;
    ldc "instructions executed: "
    invokevirtual java/io/PrintStream/print(Ljava/lang/String;)V
    getstatic out Ljava/io/PrintStream;
    getstatic executed J
    invokevirtual java/io/PrintStream/println(J)V
    return
.end method

.method public static synchronized count(I)V
    getstatic executed J
    iload_0
    i2l
    ladd
    putstatic executed J
    return
.end method

.method public static name(Ljava/lang/String;)V
    getstatic values Ljava/util/List;
    aload_0
    invokeinterface java/util/List/add(Ljava/lang/Object;)Z
    pop
    return
.end method

.method public static value(I)V
    iload_0
    invokestatic java/lang/String/valueOf(I)Ljava/lang/String;
    invokestatic name(Ljava/lang/String;)V
    return
.end method

.method public static value(J)V
    lload_0
    invokestatic java/lang/String/valueOf(J)Ljava/lang/String;
    invokestatic name(Ljava/lang/String;)V
    return
.end method

.method public static value(F)V
    fload_0
    invokestatic java/lang/String/valueOf(F)Ljava/lang/String;
    invokestatic name(Ljava/lang/String;)V
    return
.end method

.method public static value(D)V
    dload_0
    invokestatic java/lang/String/valueOf(D)Ljava/lang/String;
    invokestatic name(Ljava/lang/String;)V
    return
.end method

; An object goes by its class, since its `toString` would run the program's own code.
.method public static value(Ljava/lang/Object;)V
    getstatic steps I
    getstatic MOST_STEPS I
    if_icmpgt Unseen
    aload_0
    ifnull Null
    aload_0
    instanceof java/lang/String
    ifne Text
    aload_0
    invokevirtual java/lang/Object/getClass()Ljava/lang/Class;
    invokevirtual java/lang/Class/getTypeName()Ljava/lang/String;
    ldc ".*\\."
    ldc ""
    goto Replace
Text:
    ; The text in quotes, cut to 40 characters, and with no control characters.
    ldc "\""
    aload_0
    checkcast java/lang/String
    ldc "(?s)^(.{40}).+"
    ldc "$1..."
    invokevirtual java/lang/String/replaceFirst(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    ldc "\""
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    ldc "\n"
    ldc "\\n"
    invokevirtual java/lang/String/replace(Ljava/lang/CharSequence;Ljava/lang/CharSequence;)Ljava/lang/String;
    ldc "[\\x00-\\x1f\\x7f-\\x9f]"
    ldc "?"
Replace:
    invokevirtual java/lang/String/replaceAll(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;
    invokestatic name(Ljava/lang/String;)V
    return
Null:
    ldc "null"
    invokestatic name(Ljava/lang/String;)V
Unseen:
    return
.end method

; Prints a caption, and the values since the last step.
.method public static synchronized step(Ljava/lang/String;)V
    getstatic steps I
    getstatic MOST_STEPS I
    if_icmpgt Clear
    getstatic steps I
    dup
    iconst_1
    iadd
    putstatic steps I
    getstatic MOST_STEPS I
    if_icmpeq Limit
    getstatic out Ljava/io/PrintStream;
    aload_0
    getstatic values Ljava/util/List;
    invokevirtual java/lang/Object/toString()Ljava/lang/String;
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V
    goto Clear
Limit:
    getstatic IS_FOR_PAGE Z
    ifeq Note
    iconst_0
    invokestatic java/lang/System/exit(I)V
Note:
    getstatic out Ljava/io/PrintStream;
    ldc "the trace stops after "
    getstatic MOST_STEPS I
    invokestatic java/lang/String/valueOf(I)Ljava/lang/String;
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    ldc " steps, and the program goes on"
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V
Clear:
    getstatic values Ljava/util/List;
    invokeinterface java/util/List/clear()V
    return
.end method
