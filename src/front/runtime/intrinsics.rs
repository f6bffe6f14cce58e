//! Gives a member of the Java library its C signature, as `java_members.txt` describes.

use cranelift_entity::PrimaryMap;

use crate::base::source::Span;
use crate::classfile::descriptor::{self, Element, FieldType, Primitive};
use crate::ir::Access::{self, Constructor, VirtualMethod};
use crate::ir::{Body, Function, JavaMember, Role, Symbol, TypeId, Types};

/// `path` is the member's class and its name, with a dot between them.
pub fn function(
    name: &str,
    (access, path, descriptor): (Access, &str, &str),
    types: &mut Types,
) -> Function {
    let (class, member) = path.split_once('.').expect("a member has a class");

    let takes_void_pointer = descriptor.contains('*');
    let descriptor =
        descriptor.replace('$', "Ljava/lang/String;").replace(['@', '*'], "Ljava/lang/Object;");
    let java = JavaMember { access, class: class.into(), name: member.into(), descriptor };

    let mut parameters = Vec::from_iter((access == VirtualMethod).then_some(TypeId::OBJECT));
    let mut listed = descriptor::parameters(&java.descriptor).peekable();
    while let Some(parameter) = listed.next() {
        parameters.push(match parameter {
            FieldType { element: Element::Primitive(Primitive::Byte), dimensions: 1 }
                if listed.next_if(|index| !index.is_reference()).is_some() =>
            {
                types.pointer_to(TypeId::CHAR)
            }
            _ if takes_void_pointer => types.pointer_to(TypeId::VOID),
            _ => c_type(parameter),
        });
    }
    drop(listed);
    let parameter = |ty| Symbol { name: String::new(), ty, role: Role::Support, span: Span::NONE };
    let locals: PrimaryMap<_, _> = parameters.into_iter().map(parameter).collect();
    let result = match access {
        Constructor => TypeId::OBJECT,
        _ => descriptor::result(&java.descriptor).map_or(TypeId::VOID, c_type),
    };

    Function { body: Body::Java(java), ..Function::new(name, locals, result, Span::NONE) }
}

fn c_type(ty: FieldType) -> TypeId {
    match ty.element {
        _ if ty.dimensions > 0 => TypeId::OBJECT,
        Element::Class(_) => TypeId::OBJECT,
        Element::Primitive(Primitive::Boolean) => TypeId::BOOL,
        Element::Primitive(Primitive::Long) => TypeId::LONG,
        Element::Primitive(Primitive::Float) => TypeId::FLOAT,
        Element::Primitive(Primitive::Double) => TypeId::DOUBLE,
        Element::Primitive(_) => TypeId::INT,
    }
}
