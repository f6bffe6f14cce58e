//! The functions of C's library that are the runtime's routine of the same name.

use super::{FILE, SIZE};
use crate::front::builtins::{BOOL, CHARS, DOUBLE, FLOAT, INT, LONG, Slot, VOID};
use crate::ir::Routine::{self, *};
use crate::ir::TypeId;

const INTS: Slot = Slot::PointerTo(TypeId::INT);
const FLOATS: Slot = Slot::PointerTo(TypeId::FLOAT);

/// Functions to `double` with these parameters. Each also has a version for `float`.
#[rustfmt::skip]
pub const MATHS: &[(&[Slot], &[Routine])] = &[
    (&[DOUBLE], &[
        Acos, Asin, Atan, Cbrt, Ceil, Cos, Cosh, Exp, Exp2, Expm1, Fabs,
        Floor, Log, Log10, Log1p, Log2, Rint, Round, Sin, Sinh, Sqrt, Tan,
        Tanh, Trunc, Acosh, Asinh, Atanh,
    ]),
    (&[DOUBLE, DOUBLE], &[Atan2, Copysign, Fdim, Fmax, Fmin, Fmod, Hypot, Pow, Remainder]),
    (&[DOUBLE, DOUBLE, DOUBLE], &[Fma]),
    (&[DOUBLE, INT], &[Ldexp]),
];

/// The others, by result and parameters.
#[rustfmt::skip]
pub const ROUTINES: &[(Slot, &[Slot], &[Routine])] = &[
    (VOID, &[], &[Abort, Starttime, Stoptime]),
    (VOID, &[BOOL], &[Assert]),
    (VOID, &[INT], &[Exit, Srand]),
    (INT, &[], &[Getchar, Rand]),
    (INT, &[INT], &[
        Isalnum, Isalpha, Isblank, Iscntrl, Isdigit, Isgraph, Islower, Isprint,
        Ispunct, Isspace, Isupper, Isxdigit, Tolower, Toupper, Isascii, Toascii,
    ]),
    (INT, &[DOUBLE], &[Isfinite, Isinf, Isnan, Signbit]),
    (INT, &[CHARS], &[Atoi]),
    (INT, &[CHARS, CHARS], &[Strcmp, Strcasecmp]),
    (INT, &[CHARS, CHARS, LONG], &[Strncmp, Strncasecmp]),
    (LONG, &[], &[Clock]),
    (LONG, &[LONG], &[Labs]),
    (LONG, &[DOUBLE], &[Lround, Lrint]),
    (LONG, &[CHARS], &[Atol]),
    (SIZE, &[CHARS], &[Strlen]),
    (SIZE, &[CHARS, LONG], &[Strnlen]),
    (SIZE, &[CHARS, CHARS], &[Strspn, Strcspn]),
    (CHARS, &[INT], &[Strerror]),
    (CHARS, &[INT, CHARS], &[Setlocale]),
    (CHARS, &[CHARS], &[Gets, Strdup]),
    (CHARS, &[CHARS, LONG], &[Strndup]),
    (CHARS, &[CHARS, CHARS], &[Strtok]),
    (CHARS, &[CHARS, CHARS, Slot::Strings], &[StrtokR]),
    (LONG, &[CHARS, Slot::Strings, INT], &[Strtol]),
    (SIZE, &[CHARS, Slot::Strings, INT], &[Strtoul]),
    (DOUBLE, &[CHARS, Slot::Strings], &[Strtod]),
    (FLOAT, &[CHARS, Slot::Strings], &[Strtof]),
    (DOUBLE, &[DOUBLE, Slot::PointerTo(TypeId::DOUBLE)], &[Modf]),
    (DOUBLE, &[DOUBLE, INTS], &[Frexp]),
    (DOUBLE, &[LONG, LONG], &[Difftime]),
    (VOID, &[CHARS], &[Perror]),
    (FILE, &[CHARS, CHARS], &[Fopen]),
    (FILE, &[CHARS, CHARS, FILE], &[Freopen]),
    (INT, &[FILE], &[Fclose, Feof, Ferror]),
    (INT, &[INT, FILE], &[Ungetc]),
    (INT, &[FILE, LONG, INT], &[Fseek]),
    (LONG, &[FILE], &[Ftell]),
    (VOID, &[FILE], &[Rewind]),
    (DOUBLE, &[CHARS], &[Atof]),
    (DOUBLE, &[DOUBLE, DOUBLE], &[Nextafter]),
    // SysY
    (INT, &[INTS], &[Getarray]),
    (INT, &[FLOATS], &[Getfarray]),
    (VOID, &[INT, INTS], &[Putarray]),
    (VOID, &[INT, FLOATS], &[Putfarray]),
    (VOID, &[FLOAT], &[Putfloat]),
];
