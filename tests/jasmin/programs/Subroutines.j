; Local 1 is an int at one call and a string at the other, which only a subroutine allows.

.class public Subroutines
.super java/lang/Object

.method public static main([Ljava/lang/String;)V
    .limit stack 3
    .limit locals 5
    iconst_0
    istore_2
    bipush 7
    istore_1
    jsr Count
    iload_1
    invokestatic java/lang/String/valueOf(I)Ljava/lang/String;
    astore_1
    jsr_w Count
    getstatic java/lang/System/out Ljava/io/PrintStream;
    aload_1
    invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    iload_2
    invokevirtual java/io/PrintStream/println(I)V
    return
Count:
    astore_3
    iinc 2 1
    jsr Inner
    ret 3
Inner:
    astore 4
    iinc 2 10
    ret_w 4
.end method
