//! Writes a test program in the model layout. `var x A` is a row of `Resolved` here.

use super::Files;
use super::language::*;

pub fn write(classes: &[Class]) -> (Files, Vec<Check>) {
    let (mut files, mut checks) = (Files::default(), Vec::new());
    for class in classes {
        let superclass = |class: &&Class| classes.iter().find(|it| Some(&it.name) == class.superclass.as_ref());
        let mut inherited: Vec<&str> = Vec::new();
        for owner in std::iter::successors(Some(class), superclass) {
            for method in owner.methods.iter().filter(|method| !has(&method.modifiers, "static")) {
                if !inherited.contains(&method.name.as_str()) {
                    inherited.push(&method.name);
                    files.add("Lookup", &[&class.name, &method.name, &format!("{}.{}", owner.name, method.name)]);
                }
            }
        }
        for method in &class.methods {
            let name = format!("{}.{}", class.name, method.name);
            write_method(&mut files, &name, method);
            let check = |(at, expectation): &(usize, Expectation)| Check {
                instruction: format!("{name}@{at}"),
                expectation: expectation.clone(),
            };
            checks.extend(method.expectations.iter().map(check));
        }
    }
    (files, checks)
}

fn write_method(files: &mut Files, name: &String, method: &Method) {
    let id = |at: usize| format!("{name}@{at}");
    if !has(&method.modifiers, "static") {
        files.add("ThisVar", &[name, &"this"]);
    }
    method
        .parameters
        .iter()
        .enumerate()
        .for_each(|(position, parameter)| files.add("FormalArg", &[name, &position, parameter]));
    method.types.iter().for_each(|(variable, class)| files.add("Resolved", &[variable, class]));
    files.add("Entry", &[&id(0)]);

    for (at, statement) in method.statements.iter().enumerate() {
        let here = &id(at);
        files.add("InMethod", &[here, name]);
        let mut falls_through = true;
        match statement {
            Statement::Assign(to, Value::Variable(from)) => files.add("Move", &[here, to, from]),
            Statement::Assign(to, Value::Load(base, field)) => files.add("Load", &[here, to, base, field]),
            Statement::Assign(to, Value::New(class)) => {
                files.add("Alloc", &[here, to, &format!("site of {here}"), class])
            }
            Statement::Assign(to, Value::Phi(operands)) => {
                operands.iter().for_each(|from| files.add("Phi", &[here, to, from]))
            }
            Statement::Assign(..) => panic!("the model layout cannot say what {here} does"),
            Statement::Store(base, field, from) => files.add("Store", &[here, base, field, from]),
            Statement::Call(result, call) => {
                let signature = call.class.as_ref().map_or(call.name.clone(), |class| format!("{class}.{}", call.name));
                files.add("Call", &[here, &call.receiver.clone().unwrap_or_default(), &signature]);
                call.arguments
                    .iter()
                    .enumerate()
                    .for_each(|(position, argument)| files.add("ActualArg", &[here, &position, argument]));
                result.iter().for_each(|result| files.add("ActualRet", &[here, result]));
            }
            Statement::Control(keyword, words) => {
                falls_through = matches!(keyword.as_str(), "if" | "skip");
                match keyword.as_str() {
                    "return" => files.add("FormalRet", &[here, name, &words.join("")]),
                    "throw" => {}
                    _ => words
                        .iter()
                        .filter(|word| *word != "default")
                        .for_each(|label| files.add("Next", &[here, &id(method.position(label))])),
                }
            }
        }
        if falls_through {
            files.add("Next", &[here, &id(at + 1)]);
        }
    }
}
