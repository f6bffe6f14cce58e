; Runs every opcode but jsr and ret, and prints each result. Opcodes.out is what Jasmin 2.4's class prints.

.class public Opcodes
.super java/lang/Object
.implements java/lang/Runnable

.field own J
.field static shared I

.method <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

.method public run()V
    ldc "run"
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    return
.end method

.method static show(I)V
    .limit stack 3
    .limit locals 2
    getstatic java/lang/System/out Ljava/io/PrintStream;
    iload_0
    invokevirtual java/io/PrintStream/println(I)V
    return
.end method

.method static show(J)V
    .limit stack 3
    .limit locals 2
    getstatic java/lang/System/out Ljava/io/PrintStream;
    lload_0
    invokevirtual java/io/PrintStream/println(J)V
    return
.end method

.method static show(F)V
    .limit stack 3
    .limit locals 2
    getstatic java/lang/System/out Ljava/io/PrintStream;
    fload_0
    invokevirtual java/io/PrintStream/println(F)V
    return
.end method

.method static show(D)V
    .limit stack 3
    .limit locals 2
    getstatic java/lang/System/out Ljava/io/PrintStream;
    dload_0
    invokevirtual java/io/PrintStream/println(D)V
    return
.end method

.method static show(Ljava/lang/Object;)V
    .limit stack 3
    .limit locals 2
    getstatic java/lang/System/out Ljava/io/PrintStream;
    aload_0
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    return
.end method

.method static constants()V
    .limit stack 12
    .limit locals 12
    nop
    aconst_null
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    iconst_m1
    invokestatic Opcodes/show(I)V
    iconst_0
    invokestatic Opcodes/show(I)V
    iconst_1
    invokestatic Opcodes/show(I)V
    iconst_2
    invokestatic Opcodes/show(I)V
    iconst_3
    invokestatic Opcodes/show(I)V
    iconst_4
    invokestatic Opcodes/show(I)V
    iconst_5
    invokestatic Opcodes/show(I)V
    lconst_0
    invokestatic Opcodes/show(J)V
    lconst_1
    invokestatic Opcodes/show(J)V
    fconst_0
    invokestatic Opcodes/show(F)V
    fconst_1
    invokestatic Opcodes/show(F)V
    fconst_2
    invokestatic Opcodes/show(F)V
    dconst_0
    invokestatic Opcodes/show(D)V
    dconst_1
    invokestatic Opcodes/show(D)V
    bipush -128
    invokestatic Opcodes/show(I)V
    sipush 32767
    invokestatic Opcodes/show(I)V
    ldc_w 0x7fffffff
    invokestatic Opcodes/show(I)V
    ldc +5
    invokestatic Opcodes/show(I)V
    ldc 1.5e10
    invokestatic Opcodes/show(F)V
    ldc2_w 1.0e300
    invokestatic Opcodes/show(D)V
    ldc2_w 0.1d
    invokestatic Opcodes/show(D)V
    ldc "tab\t\"quote\" \\ \101\u0042 ; no comment"
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    return
.end method

.method static locals()V
    .limit stack 12
    .limit locals 302
    ldc -7
    istore_0
    iload_0
    invokestatic Opcodes/show(I)V
    ldc 3
    istore_1
    iload_1
    invokestatic Opcodes/show(I)V
    ldc -7
    istore_2
    iload_2
    invokestatic Opcodes/show(I)V
    ldc 3
    istore_3
    iload_3
    invokestatic Opcodes/show(I)V
    ldc 3
    istore 4
    iload 4
    invokestatic Opcodes/show(I)V
    ldc -7
    istore 300
    iload 300
    invokestatic Opcodes/show(I)V
    ldc2_w -7000000000
    lstore_0
    lload_0
    invokestatic Opcodes/show(J)V
    ldc2_w 3
    lstore_1
    lload_1
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    lstore_2
    lload_2
    invokestatic Opcodes/show(J)V
    ldc2_w 3
    lstore_3
    lload_3
    invokestatic Opcodes/show(J)V
    ldc2_w 3
    lstore 4
    lload 4
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    lstore 300
    lload 300
    invokestatic Opcodes/show(J)V
    ldc -7.5
    fstore_0
    fload_0
    invokestatic Opcodes/show(F)V
    ldc 2.0
    fstore_1
    fload_1
    invokestatic Opcodes/show(F)V
    ldc -7.5
    fstore_2
    fload_2
    invokestatic Opcodes/show(F)V
    ldc 2.0
    fstore_3
    fload_3
    invokestatic Opcodes/show(F)V
    ldc 2.0
    fstore 4
    fload 4
    invokestatic Opcodes/show(F)V
    ldc -7.5
    fstore 300
    fload 300
    invokestatic Opcodes/show(F)V
    ldc2_w -7.5d
    dstore_0
    dload_0
    invokestatic Opcodes/show(D)V
    ldc2_w 2.0d
    dstore_1
    dload_1
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    dstore_2
    dload_2
    invokestatic Opcodes/show(D)V
    ldc2_w 2.0d
    dstore_3
    dload_3
    invokestatic Opcodes/show(D)V
    ldc2_w 2.0d
    dstore 4
    dload 4
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    dstore 300
    dload 300
    invokestatic Opcodes/show(D)V
    ldc "a"
    astore_0
    aload_0
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    ldc "b"
    astore_1
    aload_1
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    ldc "a"
    astore_2
    aload_2
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    ldc "b"
    astore_3
    aload_3
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    ldc "b"
    astore 4
    aload 4
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    ldc "a"
    astore 300
    aload 300
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    iconst_0
    istore 4
    iinc 4 -3
    iinc 4 1000
    iinc_w 4 1
    iload_w 4
    invokestatic Opcodes/show(I)V
    return
.end method

.method static arrays()V
    .limit stack 12
    .limit locals 12
    iconst_2
    newarray int
    dup
    iconst_1
    ldc 70000
    iastore
    iconst_1
    iaload
    invokestatic Opcodes/show(I)V
    iconst_2
    newarray long
    dup
    iconst_1
    lconst_1
    lastore
    iconst_1
    laload
    invokestatic Opcodes/show(J)V
    iconst_2
    newarray float
    dup
    iconst_1
    fconst_2
    fastore
    iconst_1
    faload
    invokestatic Opcodes/show(F)V
    iconst_2
    newarray double
    dup
    iconst_1
    dconst_1
    dastore
    iconst_1
    daload
    invokestatic Opcodes/show(D)V
    iconst_2
    anewarray java/lang/String
    dup
    iconst_1
    ldc "s"
    aastore
    iconst_1
    aaload
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    iconst_2
    newarray byte
    dup
    iconst_1
    sipush 200
    bastore
    iconst_1
    baload
    invokestatic Opcodes/show(I)V
    iconst_2
    newarray boolean
    dup
    iconst_1
    iconst_1
    bastore
    iconst_1
    baload
    invokestatic Opcodes/show(I)V
    iconst_2
    newarray char
    dup
    iconst_1
    iconst_m1
    castore
    iconst_1
    caload
    invokestatic Opcodes/show(I)V
    iconst_2
    newarray short
    dup
    iconst_1
    ldc 40000
    sastore
    iconst_1
    saload
    invokestatic Opcodes/show(I)V
    iconst_2
    iconst_3
    multianewarray [[[I 2
    iconst_1
    aaload
    arraylength
    invokestatic Opcodes/show(I)V
    return
.end method

.method static stack()V
    .limit stack 12
    .limit locals 12
    iconst_1
    iconst_2
    pop
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_3
    pop2
    invokestatic Opcodes/show(I)V
    iconst_1
    dup
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    dup_x1
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_3
    dup_x2
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    dup2
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_3
    dup2_x1
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_3
    iconst_4
    dup2_x2
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    swap
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/show(I)V
    lconst_1
    dconst_0
    dup2_x2
    pop2
    invokestatic Opcodes/show(J)V
    invokestatic Opcodes/show(D)V
    return
.end method

.method static arithmetic()V
    .limit stack 12
    .limit locals 12
    ldc -7
    ldc 3
    iadd
    invokestatic Opcodes/show(I)V
    ldc -7
    ldc 3
    isub
    invokestatic Opcodes/show(I)V
    ldc -7
    ldc 3
    imul
    invokestatic Opcodes/show(I)V
    ldc -7
    ldc 3
    idiv
    invokestatic Opcodes/show(I)V
    ldc -7
    ldc 3
    irem
    invokestatic Opcodes/show(I)V
    ldc -7
    ldc 3
    iand
    invokestatic Opcodes/show(I)V
    ldc -7
    ldc 3
    ior
    invokestatic Opcodes/show(I)V
    ldc -7
    ldc 3
    ixor
    invokestatic Opcodes/show(I)V
    ldc -7
    ineg
    invokestatic Opcodes/show(I)V
    ldc -7
    iconst_2
    ishl
    invokestatic Opcodes/show(I)V
    ldc -7
    iconst_2
    ishr
    invokestatic Opcodes/show(I)V
    ldc -7
    iconst_2
    iushr
    invokestatic Opcodes/show(I)V
    ldc -7
    i2l
    invokestatic Opcodes/show(J)V
    ldc -7
    i2f
    invokestatic Opcodes/show(F)V
    ldc -7
    i2d
    invokestatic Opcodes/show(D)V
    ldc2_w -7000000000
    ldc2_w 3
    ladd
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    ldc2_w 3
    lsub
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    ldc2_w 3
    lmul
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    ldc2_w 3
    ldiv
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    ldc2_w 3
    lrem
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    ldc2_w 3
    land
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    ldc2_w 3
    lor
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    ldc2_w 3
    lxor
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    lneg
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    iconst_2
    lshl
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    iconst_2
    lshr
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    iconst_2
    lushr
    invokestatic Opcodes/show(J)V
    ldc2_w -7000000000
    l2i
    invokestatic Opcodes/show(I)V
    ldc2_w -7000000000
    l2f
    invokestatic Opcodes/show(F)V
    ldc2_w -7000000000
    l2d
    invokestatic Opcodes/show(D)V
    ldc -7.5
    ldc 2.0
    fadd
    invokestatic Opcodes/show(F)V
    ldc -7.5
    ldc 2.0
    fsub
    invokestatic Opcodes/show(F)V
    ldc -7.5
    ldc 2.0
    fmul
    invokestatic Opcodes/show(F)V
    ldc -7.5
    ldc 2.0
    fdiv
    invokestatic Opcodes/show(F)V
    ldc -7.5
    ldc 2.0
    frem
    invokestatic Opcodes/show(F)V
    ldc -7.5
    fneg
    invokestatic Opcodes/show(F)V
    ldc -7.5
    f2i
    invokestatic Opcodes/show(I)V
    ldc -7.5
    f2l
    invokestatic Opcodes/show(J)V
    ldc -7.5
    f2d
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    ldc2_w 2.0d
    dadd
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    ldc2_w 2.0d
    dsub
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    ldc2_w 2.0d
    dmul
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    ldc2_w 2.0d
    ddiv
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    ldc2_w 2.0d
    drem
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    dneg
    invokestatic Opcodes/show(D)V
    ldc2_w -7.5d
    d2i
    invokestatic Opcodes/show(I)V
    ldc2_w -7.5d
    d2l
    invokestatic Opcodes/show(J)V
    ldc2_w -7.5d
    d2f
    invokestatic Opcodes/show(F)V
    ldc 98432
    i2b
    invokestatic Opcodes/show(I)V
    ldc 98432
    i2c
    invokestatic Opcodes/show(I)V
    ldc 98432
    i2s
    invokestatic Opcodes/show(I)V
    ldc 98432
    int2byte
    invokestatic Opcodes/show(I)V
    ldc 98432
    int2char
    invokestatic Opcodes/show(I)V
    ldc 98432
    int2short
    invokestatic Opcodes/show(I)V
    lconst_0
    lconst_1
    lcmp
    invokestatic Opcodes/show(I)V
    fconst_0
    fconst_0
    fdiv
    fconst_1
    fcmpl
    invokestatic Opcodes/show(I)V
    fconst_0
    fconst_0
    fdiv
    fconst_1
    fcmpg
    invokestatic Opcodes/show(I)V
    dconst_0
    dconst_0
    ddiv
    dconst_1
    dcmpl
    invokestatic Opcodes/show(I)V
    dconst_0
    dconst_0
    ddiv
    dconst_1
    dcmpg
    invokestatic Opcodes/show(I)V
    return
.end method

.method static jumps()V
    .limit stack 12
    .limit locals 12
    iconst_1
    iconst_m1
    ifeq Taken0
    ineg
Taken0:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_m1
    ifne Taken1
    ineg
Taken1:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_m1
    iflt Taken2
    ineg
Taken2:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_m1
    ifge Taken3
    ineg
Taken3:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_m1
    ifgt Taken4
    ineg
Taken4:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_m1
    ifle Taken5
    ineg
Taken5:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_2
    if_icmpeq Taken6
    ineg
Taken6:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_2
    if_icmpne Taken7
    ineg
Taken7:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_2
    if_icmplt Taken8
    ineg
Taken8:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_2
    if_icmpge Taken9
    ineg
Taken9:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_2
    if_icmpgt Taken10
    ineg
Taken10:
    invokestatic Opcodes/show(I)V
    iconst_1
    iconst_2
    iconst_2
    if_icmple Taken11
    ineg
Taken11:
    invokestatic Opcodes/show(I)V
    iconst_1
    ldc "a"
    ldc "a"
    if_acmpeq Taken12
    ineg
Taken12:
    invokestatic Opcodes/show(I)V
    iconst_1
    ldc "a"
    ldc "a"
    if_acmpne Taken13
    ineg
Taken13:
    invokestatic Opcodes/show(I)V
    iconst_1
    aconst_null
    ifnull Taken14
    ineg
Taken14:
    invokestatic Opcodes/show(I)V
    iconst_1
    aconst_null
    ifnonnull Taken15
    ineg
Taken15:
    invokestatic Opcodes/show(I)V
    goto Second
First:
    goto_w Done
Second:
    goto First
Done:
    iconst_3
    tableswitch 2 4
        Wrong
        Three
        Wrong
        default : Wrong
Three:
    bipush 100
    lookupswitch
        -5 : Wrong
        100 : Hundred
        default : Wrong
Wrong:
    aconst_null
    athrow
Hundred:
    iconst_1
    goto $+4
    ineg
    invokestatic Opcodes/show(I)V
    goto 7
    nop
    7: iconst_2
    invokestatic Opcodes/show(I)V
    return
.end method

.method static result()I
    .limit stack 2
    .limit locals 0
    ldc -7
    ireturn
.end method

.method static result()J
    .limit stack 2
    .limit locals 0
    ldc2_w -7000000000
    lreturn
.end method

.method static result()F
    .limit stack 2
    .limit locals 0
    ldc -7.5
    freturn
.end method

.method static result()D
    .limit stack 2
    .limit locals 0
    ldc2_w -7.5d
    dreturn
.end method

.method static result()Ljava/lang/Object;
    .limit stack 2
    .limit locals 0
    ldc "a"
    areturn
.end method

.method static results()V
    .limit stack 12
    .limit locals 12
    invokestatic Opcodes/result()I
    invokestatic Opcodes/show(I)V
    invokestatic Opcodes/result()J
    invokestatic Opcodes/show(J)V
    invokestatic Opcodes/result()F
    invokestatic Opcodes/show(F)V
    invokestatic Opcodes/result()D
    invokestatic Opcodes/show(D)V
    invokestatic Opcodes/result()Ljava/lang/Object;
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    return
.end method

.method static objects()V
    .limit stack 12
    .limit locals 12
    new Opcodes
    dup
    invokenonvirtual Opcodes/<init>()V
    astore_0
    aload_0
    ldc2_w 9
    putfield Opcodes/own J
    aload_0
    getfield Opcodes/own J
    invokestatic Opcodes/show(J)V
    iconst_4
    putstatic Opcodes.shared I
    getstatic Opcodes/shared I
    invokestatic Opcodes/show(I)V
    aload_0
    monitorenter
    aload_0
    monitorexit
    aload_0
    instanceof java/lang/Runnable
    invokestatic Opcodes/show(I)V
    aload_0
    checkcast java/lang/Runnable
    invokeinterface java/lang/Runnable/run()V 1
Start:
    new java/lang/IllegalStateException
    dup
    ldc "thrown"
    invokespecial java/lang/IllegalStateException/<init>(Ljava/lang/String;)V
    athrow
Handler:
    invokevirtual java.lang.Throwable.getMessage()Ljava.lang.String;
    invokestatic Opcodes/show(Ljava/lang/Object;)V
    .catch java/lang/RuntimeException from Start to Handler using Handler
    return
.end method

.method public static main([Ljava/lang/String;)V
    invokestatic Opcodes/constants()V
    invokestatic Opcodes/locals()V
    invokestatic Opcodes/arrays()V
    invokestatic Opcodes/stack()V
    invokestatic Opcodes/arithmetic()V
    invokestatic Opcodes/jumps()V
    invokestatic Opcodes/results()V
    invokestatic Opcodes/objects()V
    return
.end method
