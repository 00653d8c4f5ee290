//! The order of class initialisation (JVMS 5.5): a class's superclass first, then its superinterfaces
//! that have a default method, then the class. An interface starts no other.

ascent::ascent_source! {
    #[doc(hidden)]
    initialization:

    /// The type is a class, and initialising it is not known to be quiet.
    relation class(TypeId);
    /// The second is the superclass of the first, whose initialisation is not known to be quiet.
    relation extends(TypeId, TypeId);
    /// The second is a direct superinterface of the first.
    relation implements(TypeId, TypeId);
    /// The type's own initialiser runs code.
    relation runs_code(TypeId);
    /// The interface runs code, and may have a default method.
    relation eager(TypeId);

    /// The second is initialised along with the first, if that is a class, or with each that implements it.
    relation comes_along(TypeId, TypeId);
    /// The type's step runs code: its own, or that of an interface that comes along.
    relation has_step(TypeId);
    /// Using the first starts the step of the second.
    relation starts(TypeId, TypeId);

    comes_along(interface, interface) <-- eager(interface);
    comes_along(ty, interface) <-- comes_along(direct, interface), implements(ty, direct);

    has_step(ty) <-- runs_code(ty);
    has_step(ty) <-- comes_along(ty, _), class(ty);

    starts(ty, ty) <-- has_step(ty);
    starts(ty, step) <-- starts(superclass, step), extends(ty, superclass);
}
