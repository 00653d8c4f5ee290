//! Abstract objects, and which of them fit a declared type.

use super::constraints::{Context, Kind, Site};
use crate::java::Hierarchy;
use crate::program::{TypeId, TypeKind, jdk};
use crate::support::BitSet;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use index_vec::IndexVec;
use indexmap::IndexMap;
use itertools::Itertools;

/// The id of `Object::unknown()`.
pub const UNKNOWN: u32 = 0;

/// All objects that one site allocates in one context.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object {
    pub site: Option<Site>,
    pub context: Context,
    pub kind: Kind,
}

impl Object {
    pub fn unknown() -> Object {
        Object { site: None, context: Context::new(), kind: Kind::Unknown }
    }

    pub fn class(&self) -> Option<TypeId> {
        match self.kind {
            Kind::Instance(class) => Some(class),
            _ => None,
        }
    }

    pub fn is_certainly(&self, hierarchy: &Hierarchy, ty: TypeId) -> bool {
        self.class().is_some_and(|class| hierarchy.extends(class, ty))
    }

    pub fn fits(&self, hierarchy: &Hierarchy, declared: TypeId) -> bool {
        match self.kind {
            Kind::Unknown => true,
            Kind::Immutable | Kind::Named(_) => {
                let ty = &hierarchy.program.types[declared];
                !ty.is_application && !matches!(ty.kind, TypeKind::Array { .. })
            }
            Kind::Instance(class) => hierarchy.may_be_instance(class, declared),
            Kind::ArrayWithin(bound) => hierarchy.may_be_same_object(Some(bound), Some(declared)),
            Kind::Lambda(site) => {
                let interfaces = &site.lambda(hierarchy.program).1.interfaces;
                interfaces.iter().any(|&interface| hierarchy.may_be_instance(interface, declared))
                    || &*hierarchy.program.types[declared].name == jdk::SERIALIZABLE
            }
        }
    }
}

#[derive(Default)]
struct Irregular {
    objects: Vec<u32>,
    /// Those that it has been found to fit.
    types: Vec<TypeId>,
}

/// Numbers objects as a solver meets them.
pub struct Objects<'a> {
    hierarchy: &'a Hierarchy<'a>,
    pub list: Vec<Object>,
    ids: HashMap<Object, u32>,
    /// The kinds whose supertypes cannot be listed, and so are tested against each type.
    irregular: IndexMap<Kind, Irregular, RandomState>,
    /// For each type, the objects that fit it and how many irregular kinds have been tested.
    fitting: IndexVec<TypeId, (BitSet, usize)>,
}

impl<'a> Objects<'a> {
    pub fn new(hierarchy: &'a Hierarchy<'a>) -> Self {
        let fitting = hierarchy.program.types.iter().map(|_| Default::default()).collect();
        let mut objects =
            Objects { hierarchy, list: Vec::new(), ids: HashMap::default(), irregular: IndexMap::default(), fitting };
        objects.id(Object::unknown());
        objects
    }

    pub fn id(&mut self, object: Object) -> u32 {
        if let Some(&id) = self.ids.get(&object) {
            return id;
        }
        let (hierarchy, id) = (self.hierarchy, self.list.len() as u32);
        let is_regular = |&class: &TypeId| {
            hierarchy.program.types[class].kind == TypeKind::Class
                && !hierarchy.has_undescribed_ancestor(class)
                && !hierarchy.program.hierarchy_has_gaps
        };
        match object.class().filter(is_regular) {
            Some(class) => {
                hierarchy.ancestors(class).iter().for_each(|&ancestor| _ = self.fitting[ancestor].0.insert(id))
            }
            None => {
                let Irregular { objects, types } = self.irregular.entry(object.kind).or_default();
                objects.push(id);
                types.iter().for_each(|&ty| _ = self.fitting[ty].0.insert(id));
            }
        }
        self.ids.insert(object.clone(), id);
        self.list.push(object);
        id
    }

    /// Sorted and distinct.
    pub fn kinds(&self, objects: &BitSet) -> Vec<Kind> {
        objects.iter().map(|object| self.list[object as usize].kind).sorted_unstable().dedup().collect()
    }

    /// The objects that fit a declared type, or `None` if all do.
    pub fn fitting(&mut self, declared: Option<TypeId>) -> Option<&BitSet> {
        let declared = declared.filter(|&declared| !self.hierarchy.program.types[declared].is_object())?;
        let (fitting, tested) = &mut self.fitting[declared];
        for at in std::mem::replace(tested, self.irregular.len())..self.irregular.len() {
            let Irregular { objects, types } = &mut self.irregular[at];
            if self.list[objects[0] as usize].fits(self.hierarchy, declared) {
                fitting.extend(objects.iter().copied());
                types.push(declared);
            }
        }
        Some(fitting)
    }
}
