//! The interfaces that dynamic proxies may implement, where assumptions say more than the code.

use super::listed::Listed;
use super::reach::Reflection;
use super::tracing::Tracer;
use crate::java::hierarchy::Proxies;
use crate::java::models::reflection::{Deed, Row};
use crate::program::*;

impl Reflection {
    /// Without a list, this takes `no-reflection`, under which a computed name is none of reflection's own.
    /// With `other_libraries`, one of them may make a proxy for a handler of the application. So may a stream.
    pub fn narrowed_proxies(&self, program: &Program, listed: Option<&Listed>, other_libraries: bool) -> Proxies {
        let told = listed.and_then(|it| it.proxies.as_ref());
        let may_be_called = |named| listed.zip(program.signature(named)).is_none_or(|(it, api)| it.may_be_called(api));
        let is_open = self.hides_code
            || self.has_proxy_handler && (other_libraries || self.doing(Deed::Deserializes).any(may_be_called))
            || listed.map_or(self.by_literals.iter().any(|row| row.makes_proxies), |it| it.reaches_reflection);
        let mut interfaces = told.cloned().unwrap_or_default();
        let mut add = |tracer: Tracer, call: &Call, named: MethodId, row: &Row| {
            let is_called = self.row_of_call(call).is_some();
            let api = program.signature(named)?;
            match row.now {
                _ if is_called && tracer.finds_reflection(call) => listed.filter(|it| it.covers(api)).map(drop),
                _ if !row.makes_proxies => Some(()),
                _ if !is_called => None,
                Some(Deed::Invokes) => Some(()),
                Some(Deed::InvokesHandle) => (tracer.is_own_handle(call.receiver)
                    || listed.is_some_and(|it| !it.may_be_called(api)))
                .then_some(()),
                Some(Deed::Initializes) => {
                    tracer.classes_in(call.actual(2)).map(|traced| interfaces.extend(traced)).or(told.map(drop))
                }
                _ => listed.filter(|it| !it.may_be_called(api)).map(drop),
            }
        };
        let is_bounded = program.methods.iter().filter(|it| it.is_application).all(|method| {
            let tracer = Tracer { program, reflection: self, method };
            let mut named = method.calls().flat_map(|(_, call)| call.callee.named_methods().map(move |it| (call, it)));
            named.all(|(call, named)| self.row(named).is_none_or(|row| add(tracer, call, named, row).is_some()))
        });
        if is_open || !is_bounded {
            Proxies::Any
        } else {
            Proxies::Of(interfaces.into_iter().map(TypeId::raw).collect())
        }
    }
}
