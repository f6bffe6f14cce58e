//! Every opcode of the JVM (the specification, chapter 6).

use std::ops::Add;

/// The first byte of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opcode(u8);

/// What follows an opcode in the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    None,
    /// Nothing, because the opcode itself names this slot, as `iload_2` does.
    Slot(u8),
    /// A slot in one byte, or in two after `wide`.
    Local,
    /// A slot and a signed step, each in one byte, or in two after `wide`.
    Increment,
    /// A signed number in one byte.
    Byte,
    /// A signed number in two bytes.
    Short,
    /// One byte that stands for a primitive type.
    ElementType,
    /// An index into the constant pool, in one byte.
    NearEntry,
    /// An index into the constant pool, in two bytes.
    Entry,
    /// An index, and two more bytes that say nothing new.
    PaddedEntry,
    /// The index of an array type, and a count of dimensions in one byte.
    Dimensions,
    /// A signed distance from the opcode, in two bytes.
    Jump,
    /// A signed distance from the opcode, in four bytes.
    FarJump,
    /// Padding, the default, the lowest and highest case, and a distance for each case between.
    Table,
    /// Padding, the default, a count, and that many pairs of a case and a distance.
    Lookup,
    /// Another instruction, whose operands are twice as wide as usual.
    Wide,
}

struct Row {
    name: &'static str,
    layout: Layout,
    growth: i8,
}

impl Opcode {
    pub fn from_byte(byte: u8) -> Option<Opcode> {
        (usize::from(byte) < TABLE.len()).then_some(Opcode(byte))
    }

    pub fn byte(self) -> u8 {
        self.0
    }

    /// As in `iload_2`.
    pub fn name(self) -> String {
        self.row().name.to_ascii_lowercase()
    }

    #[inline]
    pub fn layout(self) -> Layout {
        self.row().layout
    }

    /// By how many slots the stack grows. This leaves out what depends on an operand: the values
    /// that a member's descriptor lists, and the lengths that `multianewarray` takes.
    pub fn growth(self) -> isize {
        self.row().growth.into()
    }

    fn row(self) -> &'static Row {
        &TABLE[usize::from(self.0)]
    }
}

/// Most opcodes come in families, such as `iadd ladd fadd dadd`, so `IADD + 3` is `dadd`.
impl Add<u8> for Opcode {
    type Output = Opcode;

    #[inline]
    fn add(self, place: u8) -> Opcode {
        Opcode(self.0 + place)
    }
}

/// Declares a constant and a row of the table for each opcode.
macro_rules! opcodes {
    ($($byte:literal $name:ident $layout:expr, $growth:literal;)*) => {
        $(
            #[allow(dead_code, reason = "most are reached from the first of their family")]
            pub const $name: Opcode = Opcode($byte);
        )*
        static TABLE: &[Row] = {
            use Layout::*;
            &[$(Row { name: stringify!($name), layout: $layout, growth: $growth }),*]
        };
    };
}

// The columns are the byte, the name, the layout of the operands, and the growth of the stack.
opcodes! {
    0   NOP             None,         0;
    1   ACONST_NULL     None,         1;
    2   ICONST_M1       None,         1;
    3   ICONST_0        None,         1;
    4   ICONST_1        None,         1;
    5   ICONST_2        None,         1;
    6   ICONST_3        None,         1;
    7   ICONST_4        None,         1;
    8   ICONST_5        None,         1;
    9   LCONST_0        None,         2;
    10  LCONST_1        None,         2;
    11  FCONST_0        None,         1;
    12  FCONST_1        None,         1;
    13  FCONST_2        None,         1;
    14  DCONST_0        None,         2;
    15  DCONST_1        None,         2;
    16  BIPUSH          Byte,         1;
    17  SIPUSH          Short,        1;
    18  LDC             NearEntry,    1;
    19  LDC_W           Entry,        1;
    20  LDC2_W          Entry,        2;
    21  ILOAD           Local,        1;
    22  LLOAD           Local,        2;
    23  FLOAD           Local,        1;
    24  DLOAD           Local,        2;
    25  ALOAD           Local,        1;
    26  ILOAD_0         Slot(0),      1;
    27  ILOAD_1         Slot(1),      1;
    28  ILOAD_2         Slot(2),      1;
    29  ILOAD_3         Slot(3),      1;
    30  LLOAD_0         Slot(0),      2;
    31  LLOAD_1         Slot(1),      2;
    32  LLOAD_2         Slot(2),      2;
    33  LLOAD_3         Slot(3),      2;
    34  FLOAD_0         Slot(0),      1;
    35  FLOAD_1         Slot(1),      1;
    36  FLOAD_2         Slot(2),      1;
    37  FLOAD_3         Slot(3),      1;
    38  DLOAD_0         Slot(0),      2;
    39  DLOAD_1         Slot(1),      2;
    40  DLOAD_2         Slot(2),      2;
    41  DLOAD_3         Slot(3),      2;
    42  ALOAD_0         Slot(0),      1;
    43  ALOAD_1         Slot(1),      1;
    44  ALOAD_2         Slot(2),      1;
    45  ALOAD_3         Slot(3),      1;
    46  IALOAD          None,        -1;
    47  LALOAD          None,         0;
    48  FALOAD          None,        -1;
    49  DALOAD          None,         0;
    50  AALOAD          None,        -1;
    51  BALOAD          None,        -1;
    52  CALOAD          None,        -1;
    53  SALOAD          None,        -1;
    54  ISTORE          Local,       -1;
    55  LSTORE          Local,       -2;
    56  FSTORE          Local,       -1;
    57  DSTORE          Local,       -2;
    58  ASTORE          Local,       -1;
    59  ISTORE_0        Slot(0),     -1;
    60  ISTORE_1        Slot(1),     -1;
    61  ISTORE_2        Slot(2),     -1;
    62  ISTORE_3        Slot(3),     -1;
    63  LSTORE_0        Slot(0),     -2;
    64  LSTORE_1        Slot(1),     -2;
    65  LSTORE_2        Slot(2),     -2;
    66  LSTORE_3        Slot(3),     -2;
    67  FSTORE_0        Slot(0),     -1;
    68  FSTORE_1        Slot(1),     -1;
    69  FSTORE_2        Slot(2),     -1;
    70  FSTORE_3        Slot(3),     -1;
    71  DSTORE_0        Slot(0),     -2;
    72  DSTORE_1        Slot(1),     -2;
    73  DSTORE_2        Slot(2),     -2;
    74  DSTORE_3        Slot(3),     -2;
    75  ASTORE_0        Slot(0),     -1;
    76  ASTORE_1        Slot(1),     -1;
    77  ASTORE_2        Slot(2),     -1;
    78  ASTORE_3        Slot(3),     -1;
    79  IASTORE         None,        -3;
    80  LASTORE         None,        -4;
    81  FASTORE         None,        -3;
    82  DASTORE         None,        -4;
    83  AASTORE         None,        -3;
    84  BASTORE         None,        -3;
    85  CASTORE         None,        -3;
    86  SASTORE         None,        -3;
    87  POP             None,        -1;
    88  POP2            None,        -2;
    89  DUP             None,         1;
    90  DUP_X1          None,         1;
    91  DUP_X2          None,         1;
    92  DUP2            None,         2;
    93  DUP2_X1         None,         2;
    94  DUP2_X2         None,         2;
    95  SWAP            None,         0;
    96  IADD            None,        -1;
    97  LADD            None,        -2;
    98  FADD            None,        -1;
    99  DADD            None,        -2;
    100 ISUB            None,        -1;
    101 LSUB            None,        -2;
    102 FSUB            None,        -1;
    103 DSUB            None,        -2;
    104 IMUL            None,        -1;
    105 LMUL            None,        -2;
    106 FMUL            None,        -1;
    107 DMUL            None,        -2;
    108 IDIV            None,        -1;
    109 LDIV            None,        -2;
    110 FDIV            None,        -1;
    111 DDIV            None,        -2;
    112 IREM            None,        -1;
    113 LREM            None,        -2;
    114 FREM            None,        -1;
    115 DREM            None,        -2;
    116 INEG            None,         0;
    117 LNEG            None,         0;
    118 FNEG            None,         0;
    119 DNEG            None,         0;
    120 ISHL            None,        -1;
    121 LSHL            None,        -1;
    122 ISHR            None,        -1;
    123 LSHR            None,        -1;
    124 IUSHR           None,        -1;
    125 LUSHR           None,        -1;
    126 IAND            None,        -1;
    127 LAND            None,        -2;
    128 IOR             None,        -1;
    129 LOR             None,        -2;
    130 IXOR            None,        -1;
    131 LXOR            None,        -2;
    132 IINC            Increment,    0;
    133 I2L             None,         1;
    134 I2F             None,         0;
    135 I2D             None,         1;
    136 L2I             None,        -1;
    137 L2F             None,        -1;
    138 L2D             None,         0;
    139 F2I             None,         0;
    140 F2L             None,         1;
    141 F2D             None,         1;
    142 D2I             None,        -1;
    143 D2L             None,         0;
    144 D2F             None,        -1;
    145 I2B             None,         0;
    146 I2C             None,         0;
    147 I2S             None,         0;
    148 LCMP            None,        -3;
    149 FCMPL           None,        -1;
    150 FCMPG           None,        -1;
    151 DCMPL           None,        -3;
    152 DCMPG           None,        -3;
    153 IFEQ            Jump,        -1;
    154 IFNE            Jump,        -1;
    155 IFLT            Jump,        -1;
    156 IFGE            Jump,        -1;
    157 IFGT            Jump,        -1;
    158 IFLE            Jump,        -1;
    159 IF_ICMPEQ       Jump,        -2;
    160 IF_ICMPNE       Jump,        -2;
    161 IF_ICMPLT       Jump,        -2;
    162 IF_ICMPGE       Jump,        -2;
    163 IF_ICMPGT       Jump,        -2;
    164 IF_ICMPLE       Jump,        -2;
    165 IF_ACMPEQ       Jump,        -2;
    166 IF_ACMPNE       Jump,        -2;
    167 GOTO            Jump,         0;
    168 JSR             Jump,         1;
    169 RET             Local,        0;
    170 TABLESWITCH     Table,       -1;
    171 LOOKUPSWITCH    Lookup,      -1;
    172 IRETURN         None,        -1;
    173 LRETURN         None,        -2;
    174 FRETURN         None,        -1;
    175 DRETURN         None,        -2;
    176 ARETURN         None,        -1;
    177 RETURN          None,         0;
    178 GETSTATIC       Entry,        0;
    179 PUTSTATIC       Entry,        0;
    180 GETFIELD        Entry,       -1;
    181 PUTFIELD        Entry,       -1;
    182 INVOKEVIRTUAL   Entry,       -1;
    183 INVOKESPECIAL   Entry,       -1;
    184 INVOKESTATIC    Entry,        0;
    185 INVOKEINTERFACE PaddedEntry, -1;
    186 INVOKEDYNAMIC   PaddedEntry,  0;
    187 NEW             Entry,        1;
    188 NEWARRAY        ElementType,  0;
    189 ANEWARRAY       Entry,        0;
    190 ARRAYLENGTH     None,         0;
    191 ATHROW          None,        -1;
    192 CHECKCAST       Entry,        0;
    193 INSTANCEOF      Entry,        0;
    194 MONITORENTER    None,        -1;
    195 MONITOREXIT     None,        -1;
    196 WIDE            Wide,         0;
    197 MULTIANEWARRAY  Dimensions,   1;
    198 IFNULL          Jump,        -1;
    199 IFNONNULL       Jump,        -1;
    200 GOTO_W          FarJump,      0;
    201 JSR_W           FarJump,      1;
}
