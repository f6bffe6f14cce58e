; Jasmin gives this a flag, ACC_SUPER, that the JVM refuses. It was cleared to make Directives.out.

.bytecode 49.0
.interface public abstract annotation Note
.super java/lang/Object
.implements java/lang/annotation/Annotation
.annotation visible Ljava/lang/annotation/Retention;
    value e Ljava/lang/annotation/RetentionPolicy; = RUNTIME
.end annotation

.method public abstract numbers()[I
    .annotation default
        [I = 4 5
    .end annotation
.end method

.method public abstract inner()[Ljava/lang/Deprecated;
    .annotation default
        [@ Ljava/lang/Deprecated; = .annotation
        .end annotation
        .annotation
        .end annotation
    .end annotation
.end method
