; Prints what reflection finds of its own directives. Directives.out is what Jasmin 2.4's class prints.

.bytecode 49.0
.source Directives.lang
.class public final Directives
.super java/util/ArrayList
.implements java/lang/Comparable
.signature "Ljava/util/ArrayList<Ljava/lang/String;>;Ljava/lang/Comparable<LDirectives;>;"
.enclosing method java/lang/Object/toString()Ljava/lang/String;
.deprecated
.annotation visible LNote;
    numbers [I = 1 2 3
.end annotation
.annotation invisible LNote;
.end annotation
.debug "for a debugger"
.inner class public static Entry inner Directives$Entry outer Directives

.field public static final 'field' Ljava/lang/String; = "quoted name"
.field public static final BIG J = 5000000000
.field private volatile names Ljava/util/List; signature "Ljava/util/List<Ljava/lang/String;>;"
.field protected transient marked I
    .deprecated
    .annotation visible Ljava/lang/Deprecated;
    .end annotation
.end field

.method public synchronized varargs probe(I[Ljava/lang/Object;)V
    .throws java/io/IOException
    .limit locals 3
    .signature "<T:Ljava/lang/Object;>(I[TT;)V"
    .annotation visibleparam 2 LNote;
    .end annotation
    .set unused 1
    return
.end method

.method public native missing()V
.end method

.method public static main([Ljava/lang/String;)V
    .limit stack 6
    .limit locals 2
    .var 0 is arguments [Ljava/lang/String;
    .var 1 is probe Ljava/lang/reflect/Method; from Found to End
    .line 40
    getstatic java/lang/System/out Ljava/io/PrintStream;
    getstatic Directives/field Ljava/lang/String;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    getstatic Directives/BIG J
    invokestatic java/lang/Long/valueOf(J)Ljava/lang/Long;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    ldc Directives
    invokevirtual java/lang/Class/getGenericSuperclass()Ljava/lang/reflect/Type;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    ldc Directives
    ldc Note
    invokevirtual java/lang/Class/getAnnotation(Ljava/lang/Class;)Ljava/lang/annotation/Annotation;
    invokeinterface Note/numbers()[I 1
    invokestatic java/util/Arrays/toString([I)Ljava/lang/String;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    ldc Directives
    ldc "names"
    invokevirtual java/lang/Class/getDeclaredField(Ljava/lang/String;)Ljava/lang/reflect/Field;
    invokevirtual java/lang/reflect/Field/toGenericString()Ljava/lang/String;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    ldc Directives
    ldc "marked"
    invokevirtual java/lang/Class/getDeclaredField(Ljava/lang/String;)Ljava/lang/reflect/Field;
    invokevirtual java/lang/reflect/Field/getAnnotations()[Ljava/lang/annotation/Annotation;
    arraylength
    invokestatic java/lang/Integer/valueOf(I)Ljava/lang/Integer;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    ldc Directives
    invokevirtual java/lang/Class/getEnclosingMethod()Ljava/lang/reflect/Method;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    ldc Directives
    ldc "probe"
    iconst_2
    anewarray java/lang/Class
    dup
    iconst_0
    getstatic java/lang/Integer/TYPE Ljava/lang/Class;
    aastore
    dup
    iconst_1
    ldc [Ljava/lang/Object;
    aastore
    invokevirtual java/lang/Class/getMethod(Ljava/lang/String;[Ljava/lang/Class;)Ljava/lang/reflect/Method;
    astore_1
Found:
    getstatic java/lang/System/out Ljava/io/PrintStream;
    aload_1
    invokevirtual java/lang/reflect/Method/toGenericString()Ljava/lang/String;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    getstatic java/lang/System/out Ljava/io/PrintStream;
    aload_1
    invokevirtual java/lang/reflect/Method/getParameterAnnotations()[[Ljava/lang/annotation/Annotation;
    iconst_1
    aaload
    iconst_0
    aaload
    dup
    invokeinterface Note/inner()[Ljava/lang/Deprecated; 1
    arraylength
    swap
    invokeinterface Note/numbers()[I 1
    swap
    invokestatic java/util/Arrays/copyOf([II)[I
    invokestatic java/util/Arrays/toString([I)Ljava/lang/String;
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    .line 41
Try:
    aconst_null
    athrow
Caught:
    .stack
        offset Caught
        locals Object [Ljava/lang/String;
        stack Object java/lang/Throwable
    .end stack
    astore_0
    getstatic java/lang/System/out Ljava/io/PrintStream;
    aload_0
    invokevirtual java/lang/Throwable/getStackTrace()[Ljava/lang/StackTraceElement;
    iconst_0
    aaload
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
End:
    return
    .catch all from Try to Caught using Caught
.end method
