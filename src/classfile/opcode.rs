//! Every opcode of the JVM (the specification, chapter 6).

use std::ops::Add;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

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
    takes: &'static str,
    gives: &'static str,
}

impl Opcode {
    pub fn from_byte(byte: u8) -> Option<Opcode> {
        (usize::from(byte) < TABLE.len()).then_some(Opcode(byte))
    }

    /// The opcode of a name such as `iload_2`.
    pub fn named(name: &str) -> Option<Opcode> {
        static BY_NAME: LazyLock<FxHashMap<String, Opcode>> =
            LazyLock::new(|| Opcode::all().map(|opcode| (opcode.name(), opcode)).collect());
        BY_NAME.get(name).copied()
    }

    pub fn all() -> impl Iterator<Item = Opcode> {
        (0..TABLE.len() as u8).map(Opcode)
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

    /// The letters of what it takes from the stack, and of what it gives back.
    pub fn effect(self) -> (&'static str, &'static str) {
        (self.row().takes, self.row().gives)
    }

    /// By how many slots that makes the stack grow.
    pub fn growth(self) -> isize {
        slots(self.row().gives) as isize - slots(self.row().takes) as isize
    }

    /// How many slots of the locals a load or a store uses.
    pub fn slots_of_local(self) -> usize {
        self.growth().unsigned_abs().max(1)
    }

    /// Its place in the family from `first` to `last`, if it is one of those.
    pub fn place_among(self, first: Opcode, last: Opcode) -> Option<u8> {
        (first.0..=last.0).contains(&self.0).then(|| self.0 - first.0)
    }

    /// The opcode of which this is a shorter or a wider form: `iload` for `iload_2`.
    pub fn general(self) -> Opcode {
        match self {
            _ if let Some(place) = self.place_among(ILOAD_0, ALOAD_3) => ILOAD + place / 4,
            _ if let Some(place) = self.place_among(ISTORE_0, ASTORE_3) => ISTORE + place / 4,
            LDC_W | LDC2_W => LDC,
            SIPUSH => BIPUSH,
            GOTO_W => GOTO,
            JSR_W => JSR,
            _ => self,
        }
    }

    /// The conditional jump that is taken when this one is not. They come in pairs.
    pub fn negated(self) -> Opcode {
        let first = if self.0 < IFNULL.0 { IFEQ } else { IFNULL };
        first + ((self.0 - first.0) ^ 1)
    }

    /// Whether control can go straight on to the next instruction.
    pub fn falls_through(self) -> bool {
        self.general().place_among(GOTO, RETURN).is_none() && self != ATHROW
    }

    fn row(self) -> &'static Row {
        &TABLE[usize::from(self.0)]
    }
}

/// How many slots the values of some letters of [`Opcode::effect`] take.
pub fn slots(letters: &str) -> usize {
    letters.len() + letters.matches(['J', 'D']).count()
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
    ($($byte:literal $name:ident $layout:expr, $takes:literal => $gives:literal;)*) => {
        $(
            #[allow(dead_code, reason = "most are reached from the first of their family")]
            pub const $name: Opcode = Opcode($byte);
        )*
        static TABLE: &[Row] = {
            use Layout::*;
            &[$(Row { name: stringify!($name), layout: $layout, takes: $takes, gives: $gives }),*]
        };
    };
}

// The columns are the byte, the name, the layout of the operands, and what the instruction takes
// from the stack and gives back, with the top on the right. `I`, `J`, `F` and `D` are as in a
// descriptor, and `A` is a reference. A small letter is one slot, whatever it holds, and so is `?`.
// What depends on an operand is left out: the values that a member's descriptor lists, and the
// lengths that `multianewarray` takes.
opcodes! {
    0   NOP             None,        ""     => "";
    1   ACONST_NULL     None,        ""     => "A";
    2   ICONST_M1       None,        ""     => "I";
    3   ICONST_0        None,        ""     => "I";
    4   ICONST_1        None,        ""     => "I";
    5   ICONST_2        None,        ""     => "I";
    6   ICONST_3        None,        ""     => "I";
    7   ICONST_4        None,        ""     => "I";
    8   ICONST_5        None,        ""     => "I";
    9   LCONST_0        None,        ""     => "J";
    10  LCONST_1        None,        ""     => "J";
    11  FCONST_0        None,        ""     => "F";
    12  FCONST_1        None,        ""     => "F";
    13  FCONST_2        None,        ""     => "F";
    14  DCONST_0        None,        ""     => "D";
    15  DCONST_1        None,        ""     => "D";
    16  BIPUSH          Byte,        ""     => "I";
    17  SIPUSH          Short,       ""     => "I";
    18  LDC             NearEntry,   ""     => "?";
    19  LDC_W           Entry,       ""     => "?";
    20  LDC2_W          Entry,       ""     => "??";
    21  ILOAD           Local,       ""     => "I";
    22  LLOAD           Local,       ""     => "J";
    23  FLOAD           Local,       ""     => "F";
    24  DLOAD           Local,       ""     => "D";
    25  ALOAD           Local,       ""     => "A";
    26  ILOAD_0         Slot(0),     ""     => "I";
    27  ILOAD_1         Slot(1),     ""     => "I";
    28  ILOAD_2         Slot(2),     ""     => "I";
    29  ILOAD_3         Slot(3),     ""     => "I";
    30  LLOAD_0         Slot(0),     ""     => "J";
    31  LLOAD_1         Slot(1),     ""     => "J";
    32  LLOAD_2         Slot(2),     ""     => "J";
    33  LLOAD_3         Slot(3),     ""     => "J";
    34  FLOAD_0         Slot(0),     ""     => "F";
    35  FLOAD_1         Slot(1),     ""     => "F";
    36  FLOAD_2         Slot(2),     ""     => "F";
    37  FLOAD_3         Slot(3),     ""     => "F";
    38  DLOAD_0         Slot(0),     ""     => "D";
    39  DLOAD_1         Slot(1),     ""     => "D";
    40  DLOAD_2         Slot(2),     ""     => "D";
    41  DLOAD_3         Slot(3),     ""     => "D";
    42  ALOAD_0         Slot(0),     ""     => "A";
    43  ALOAD_1         Slot(1),     ""     => "A";
    44  ALOAD_2         Slot(2),     ""     => "A";
    45  ALOAD_3         Slot(3),     ""     => "A";
    46  IALOAD          None,        "AI"   => "I";
    47  LALOAD          None,        "AI"   => "J";
    48  FALOAD          None,        "AI"   => "F";
    49  DALOAD          None,        "AI"   => "D";
    50  AALOAD          None,        "AI"   => "A";
    51  BALOAD          None,        "AI"   => "I";
    52  CALOAD          None,        "AI"   => "I";
    53  SALOAD          None,        "AI"   => "I";
    54  ISTORE          Local,       "I"    => "";
    55  LSTORE          Local,       "J"    => "";
    56  FSTORE          Local,       "F"    => "";
    57  DSTORE          Local,       "D"    => "";
    58  ASTORE          Local,       "A"    => "";
    59  ISTORE_0        Slot(0),     "I"    => "";
    60  ISTORE_1        Slot(1),     "I"    => "";
    61  ISTORE_2        Slot(2),     "I"    => "";
    62  ISTORE_3        Slot(3),     "I"    => "";
    63  LSTORE_0        Slot(0),     "J"    => "";
    64  LSTORE_1        Slot(1),     "J"    => "";
    65  LSTORE_2        Slot(2),     "J"    => "";
    66  LSTORE_3        Slot(3),     "J"    => "";
    67  FSTORE_0        Slot(0),     "F"    => "";
    68  FSTORE_1        Slot(1),     "F"    => "";
    69  FSTORE_2        Slot(2),     "F"    => "";
    70  FSTORE_3        Slot(3),     "F"    => "";
    71  DSTORE_0        Slot(0),     "D"    => "";
    72  DSTORE_1        Slot(1),     "D"    => "";
    73  DSTORE_2        Slot(2),     "D"    => "";
    74  DSTORE_3        Slot(3),     "D"    => "";
    75  ASTORE_0        Slot(0),     "A"    => "";
    76  ASTORE_1        Slot(1),     "A"    => "";
    77  ASTORE_2        Slot(2),     "A"    => "";
    78  ASTORE_3        Slot(3),     "A"    => "";
    79  IASTORE         None,        "AII"  => "";
    80  LASTORE         None,        "AIJ"  => "";
    81  FASTORE         None,        "AIF"  => "";
    82  DASTORE         None,        "AID"  => "";
    83  AASTORE         None,        "AIA"  => "";
    84  BASTORE         None,        "AII"  => "";
    85  CASTORE         None,        "AII"  => "";
    86  SASTORE         None,        "AII"  => "";
    87  POP             None,        "a"    => "";
    88  POP2            None,        "ab"   => "";
    89  DUP             None,        "a"    => "aa";
    90  DUP_X1          None,        "ab"   => "bab";
    91  DUP_X2          None,        "abc"  => "cabc";
    92  DUP2            None,        "ab"   => "abab";
    93  DUP2_X1         None,        "abc"  => "bcabc";
    94  DUP2_X2         None,        "abcd" => "cdabcd";
    95  SWAP            None,        "ab"   => "ba";
    96  IADD            None,        "II"   => "I";
    97  LADD            None,        "JJ"   => "J";
    98  FADD            None,        "FF"   => "F";
    99  DADD            None,        "DD"   => "D";
    100 ISUB            None,        "II"   => "I";
    101 LSUB            None,        "JJ"   => "J";
    102 FSUB            None,        "FF"   => "F";
    103 DSUB            None,        "DD"   => "D";
    104 IMUL            None,        "II"   => "I";
    105 LMUL            None,        "JJ"   => "J";
    106 FMUL            None,        "FF"   => "F";
    107 DMUL            None,        "DD"   => "D";
    108 IDIV            None,        "II"   => "I";
    109 LDIV            None,        "JJ"   => "J";
    110 FDIV            None,        "FF"   => "F";
    111 DDIV            None,        "DD"   => "D";
    112 IREM            None,        "II"   => "I";
    113 LREM            None,        "JJ"   => "J";
    114 FREM            None,        "FF"   => "F";
    115 DREM            None,        "DD"   => "D";
    116 INEG            None,        "I"    => "I";
    117 LNEG            None,        "J"    => "J";
    118 FNEG            None,        "F"    => "F";
    119 DNEG            None,        "D"    => "D";
    120 ISHL            None,        "II"   => "I";
    121 LSHL            None,        "JI"   => "J";
    122 ISHR            None,        "II"   => "I";
    123 LSHR            None,        "JI"   => "J";
    124 IUSHR           None,        "II"   => "I";
    125 LUSHR           None,        "JI"   => "J";
    126 IAND            None,        "II"   => "I";
    127 LAND            None,        "JJ"   => "J";
    128 IOR             None,        "II"   => "I";
    129 LOR             None,        "JJ"   => "J";
    130 IXOR            None,        "II"   => "I";
    131 LXOR            None,        "JJ"   => "J";
    132 IINC            Increment,   ""     => "";
    133 I2L             None,        "I"    => "J";
    134 I2F             None,        "I"    => "F";
    135 I2D             None,        "I"    => "D";
    136 L2I             None,        "J"    => "I";
    137 L2F             None,        "J"    => "F";
    138 L2D             None,        "J"    => "D";
    139 F2I             None,        "F"    => "I";
    140 F2L             None,        "F"    => "J";
    141 F2D             None,        "F"    => "D";
    142 D2I             None,        "D"    => "I";
    143 D2L             None,        "D"    => "J";
    144 D2F             None,        "D"    => "F";
    145 I2B             None,        "I"    => "I";
    146 I2C             None,        "I"    => "I";
    147 I2S             None,        "I"    => "I";
    148 LCMP            None,        "JJ"   => "I";
    149 FCMPL           None,        "FF"   => "I";
    150 FCMPG           None,        "FF"   => "I";
    151 DCMPL           None,        "DD"   => "I";
    152 DCMPG           None,        "DD"   => "I";
    153 IFEQ            Jump,        "I"    => "";
    154 IFNE            Jump,        "I"    => "";
    155 IFLT            Jump,        "I"    => "";
    156 IFGE            Jump,        "I"    => "";
    157 IFGT            Jump,        "I"    => "";
    158 IFLE            Jump,        "I"    => "";
    159 IF_ICMPEQ       Jump,        "II"   => "";
    160 IF_ICMPNE       Jump,        "II"   => "";
    161 IF_ICMPLT       Jump,        "II"   => "";
    162 IF_ICMPGE       Jump,        "II"   => "";
    163 IF_ICMPGT       Jump,        "II"   => "";
    164 IF_ICMPLE       Jump,        "II"   => "";
    165 IF_ACMPEQ       Jump,        "AA"   => "";
    166 IF_ACMPNE       Jump,        "AA"   => "";
    167 GOTO            Jump,        ""     => "";
    168 JSR             Jump,        ""     => "?";
    169 RET             Local,       ""     => "";
    170 TABLESWITCH     Table,       "I"    => "";
    171 LOOKUPSWITCH    Lookup,      "I"    => "";
    172 IRETURN         None,        "I"    => "";
    173 LRETURN         None,        "J"    => "";
    174 FRETURN         None,        "F"    => "";
    175 DRETURN         None,        "D"    => "";
    176 ARETURN         None,        "A"    => "";
    177 RETURN          None,        ""     => "";
    178 GETSTATIC       Entry,       ""     => "";
    179 PUTSTATIC       Entry,       ""     => "";
    180 GETFIELD        Entry,       "A"    => "";
    181 PUTFIELD        Entry,       "A"    => "";
    182 INVOKEVIRTUAL   Entry,       "A"    => "";
    183 INVOKESPECIAL   Entry,       "A"    => "";
    184 INVOKESTATIC    Entry,       ""     => "";
    185 INVOKEINTERFACE PaddedEntry, "A"    => "";
    186 INVOKEDYNAMIC   PaddedEntry, ""     => "";
    187 NEW             Entry,       ""     => "A";
    188 NEWARRAY        ElementType, "I"    => "A";
    189 ANEWARRAY       Entry,       "I"    => "A";
    190 ARRAYLENGTH     None,        "A"    => "I";
    191 ATHROW          None,        "A"    => "";
    192 CHECKCAST       Entry,       "A"    => "A";
    193 INSTANCEOF      Entry,       "A"    => "I";
    194 MONITORENTER    None,        "A"    => "";
    195 MONITOREXIT     None,        "A"    => "";
    196 WIDE            Wide,        ""     => "";
    197 MULTIANEWARRAY  Dimensions,  ""     => "A";
    198 IFNULL          Jump,        "A"    => "";
    199 IFNONNULL       Jump,        "A"    => "";
    200 GOTO_W          FarJump,     ""     => "";
    201 JSR_W           FarJump,     ""     => "?";
}
