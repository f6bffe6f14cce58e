//! The members of the Java library that intrinsics stand for.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::classfile::descriptor::{self, Element, FieldType, Primitive};
use crate::ir::postfix::{Base, ClassId, JvmClass, Member, MemberId, ValueType};
use crate::ir::{Access, Body, FunctionId, JavaMember};
use crate::middle::storage::Storage;

pub struct Members {
    pub table: Table,
    pub of_intrinsic: FxHashMap<FunctionId, MemberId>,
    pub arraycopy: MemberId,
    pub divide_unsigned: MemberId,
    pub remainder_unsigned: MemberId,
    /// Only in a program that reuses arrays.
    pub spares: Option<SpareMembers>,
}

/// What [`super::spares`] needs: a `ThreadLocal` that holds a stack, and two functions for the marks.
pub struct SpareMembers {
    pub per_thread: ValueType,
    pub new_per_thread: MemberId,
    pub get: MemberId,
    pub set: MemberId,
    pub stack: ValueType,
    pub new_stack: MemberId,
    pub push: MemberId,
    /// Gives null if the stack is empty.
    pub pop: MemberId,
    pub size: MemberId,
    pub min: MemberId,
    pub max: MemberId,
}

type Table = PrimaryMap<MemberId, Member>;
type Classes = PrimaryMap<ClassId, JvmClass>;

impl SpareMembers {
    fn new(table: &mut Table, classes: &mut Classes) -> SpareMembers {
        use Access::{Constructor, StaticMethod, VirtualMethod};
        const PER_THREAD: &str = "java/lang/ThreadLocal";
        const STACK: &str = "java/util/ArrayDeque";
        let [per_thread, stack] =
            [PER_THREAD, STACK].map(|name| ValueType::of(JvmClass::java(name, classes)));
        let mut add = |access, names| table.push(named(access, names, classes));
        SpareMembers {
            per_thread,
            new_per_thread: add(Constructor, [PER_THREAD, "<init>", "()V"]),
            get: add(VirtualMethod, [PER_THREAD, "get", "()Ljava/lang/Object;"]),
            set: add(VirtualMethod, [PER_THREAD, "set", "(Ljava/lang/Object;)V"]),
            stack,
            new_stack: add(Constructor, [STACK, "<init>", "()V"]),
            push: add(VirtualMethod, [STACK, "addLast", "(Ljava/lang/Object;)V"]),
            pop: add(VirtualMethod, [STACK, "pollLast", "()Ljava/lang/Object;"]),
            size: add(VirtualMethod, [STACK, "size", "()I"]),
            min: add(StaticMethod, ["java/lang/Math", "min", "(II)I"]),
            max: add(StaticMethod, ["java/lang/Math", "max", "(II)I"]),
        }
    }
}

impl Members {
    /// Adds the classes that the members mention to `classes`.
    pub fn of(storage: &Storage, classes: &mut Classes) -> Members {
        let mut table = PrimaryMap::new();
        let mut add = |class, name, descriptor| {
            table.push(named(Access::StaticMethod, [class, name, descriptor], classes))
        };
        let arraycopy =
            add("java/lang/System", "arraycopy", "(Ljava/lang/Object;ILjava/lang/Object;II)V");
        let divide_unsigned = add("java/lang/Long", "divideUnsigned", "(JJ)J");
        let remainder_unsigned = add("java/lang/Long", "remainderUnsigned", "(JJ)J");

        let mut of_intrinsic = FxHashMap::default();
        for (id, function) in &storage.program.functions {
            if let Body::Java(java) = &function.body {
                of_intrinsic.insert(id, table.push(member(java.clone(), classes)));
            }
        }
        let spares =
            (!storage.plan.spares.is_empty()).then(|| SpareMembers::new(&mut table, classes));
        Members { table, of_intrinsic, arraycopy, divide_unsigned, remainder_unsigned, spares }
    }
}

/// A member, by its class, its name and its descriptor.
fn named(access: Access, names: [&str; 3], classes: &mut Classes) -> Member {
    let [class, name, descriptor] = names.map(str::to_owned);
    member(JavaMember { access, class, name, descriptor }, classes)
}

fn member(java: JavaMember, classes: &mut Classes) -> Member {
    let mut parameters: Vec<_> =
        descriptor::parameters(&java.descriptor).map(|ty| value_type(ty, classes)).collect();
    if java.access == Access::VirtualMethod {
        parameters.insert(0, ValueType::of(JvmClass::java(&java.class, classes)));
    }
    // To the language, every Java object is just an `Object`.
    let object = FieldType { element: Element::Class("java/lang/Object"), dimensions: 0 };
    let result = match descriptor::result(&java.descriptor) {
        Some(FieldType { element: Element::Class(_), .. }) => Some(object),
        None if java.access == Access::Constructor => Some(object),
        other => other,
    };
    let result = result.map(|ty| value_type(ty, classes));
    Member { java, parameters, result }
}

fn value_type(ty: FieldType, classes: &mut Classes) -> ValueType {
    let base = match ty.element {
        Element::Primitive(Primitive::Boolean) => Base::Boolean,
        Element::Primitive(Primitive::Byte) => Base::Byte,
        Element::Primitive(Primitive::Char) => Base::Char,
        Element::Primitive(Primitive::Short) => Base::Short,
        Element::Primitive(Primitive::Int) => Base::Int,
        Element::Primitive(Primitive::Long) => Base::Long,
        Element::Primitive(Primitive::Float) => Base::Float,
        Element::Primitive(Primitive::Double) => Base::Double,
        Element::Class(name) => JvmClass::java(name, classes),
    };
    ValueType { base, dimensions: ty.dimensions }
}
