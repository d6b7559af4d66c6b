//! Runs a script within limits, so that a mistake in it cannot take the console down.
//!
//! The limits catch mistakes. They are no sandbox for hostile code: Rhai checks the size of most
//! values only after it has made them.

use std::cell::Cell;
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use rhai::{
    Array, Dynamic, Engine, EvalAltResult, FLOAT, INT, ImmutableString, ParseErrorType, Position, Scope,
};

use super::source::Fault;
use crate::notes::Notes;

const MAX_OPERATIONS: u64 = 200_000;
/// An operation on a large value is slow, so their count alone does not bound the time.
const MAX_TIME: Duration = Duration::from_secs(10);
const MAX_CALL_DEPTH: usize = 64;
const MAX_EXPRESSION_DEPTH: usize = 64;
const MAX_VARIABLES: usize = 1_000;
/// For one string, or for all the strings in one array or map.
const MAX_STRING_BYTES: usize = 10_000;
/// Nested items count too, so this also bounds the depth of a value.
const MAX_ITEMS: usize = 2_000;
/// Rhai counts levels, not bytes. It recurses for each level of each expression of each call, and a
/// debug build has large frames. The system commits only the pages that are used.
const STACK_BYTES: usize = 256 << 20;

type Outcome<T> = Result<T, Box<EvalAltResult>>;

/// What one run may use. Rhai's own count forgets the operations of a callback, such as that of `map`,
/// once the callback returns.
struct Budget {
    operations: Cell<u64>,
    deadline: Instant,
}

impl Budget {
    /// Counts one operation. After the first failure, every call fails.
    fn spend(&self) -> Result<(), String> {
        self.operations.update(|operations| operations + 1);
        if self.operations.get() > MAX_OPERATIONS {
            Err(too_many_operations())
        } else if Instant::now() > self.deadline {
            Err(format!("stopped after {MAX_TIME:?}; is a loop endless?"))
        } else {
            Ok(())
        }
    }
}

fn too_many_operations() -> String {
    format!("stopped after {MAX_OPERATIONS} operations; is a loop endless?")
}

/// Returns the script's last value as text.
pub fn run(text: &str, arguments: &[String], notes: &Arc<Notes>) -> Result<String, Fault> {
    let evaluate = || evaluate(text, arguments, notes).map_err(|error| describe(*error));
    thread::scope(|threads| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(threads, evaluate);
        let thread = thread.map_err(|error| Fault::new(format!("cannot start its thread: {error}")))?;
        thread.join().unwrap_or_else(|_| Err(Fault::new("the interpreter panicked".into())))
    })
}

fn evaluate(text: &str, arguments: &[String], notes: &Arc<Notes>) -> Outcome<String> {
    let mut engine = Engine::new();
    add_functions(&mut engine, notes);
    set_limits(&mut engine);
    close_gaps(&mut engine);

    let budget = Rc::new(Budget { operations: Cell::new(0), deadline: Instant::now() + MAX_TIME });
    let meter = budget.clone();
    engine.on_progress(move |_| meter.spend().err().map(Dynamic::from));

    let mut scope = Scope::new();
    scope.push("args", arguments.iter().cloned().map(Dynamic::from).collect::<Array>());
    let value = engine.eval_with_scope::<Dynamic>(&mut scope, text)?;
    // `sort` swallows the errors of its callback, so a script can reach its end after it was stopped.
    budget.spend().map_err(|reason| EvalAltResult::ErrorTerminated(reason.into(), Position::NONE))?;
    Ok(value.to_string())
}

fn add_functions(engine: &mut Engine, notes: &Arc<Notes>) {
    // Rhai's own `print` panics if the output has been closed.
    engine.on_print(|text| drop(writeln!(io::stdout(), "{text}")));
    engine.on_debug(|text, _, _| drop(writeln!(io::stderr(), "{text}")));

    let (reader, writer) = (notes.clone(), notes.clone());
    engine.register_fn("read_note", move |name: &str| reader.read(name).map_or(Dynamic::UNIT, Dynamic::from));
    engine.register_fn("write_note", move |name: &str, value: Dynamic| -> Outcome<()> {
        Ok(writer.write(name, value.to_string())?)
    });
}

fn set_limits(engine: &mut Engine) {
    engine
        .set_max_operations(MAX_OPERATIONS)
        .set_max_call_levels(MAX_CALL_DEPTH)
        .set_max_expr_depths(MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_DEPTH)
        .set_max_variables(MAX_VARIABLES)
        .set_max_string_size(MAX_STRING_BYTES)
        .set_max_array_size(MAX_ITEMS)
        .set_max_map_size(MAX_ITEMS);
}

/// Refuses or checks what Rhai's own limits miss.
fn close_gaps(engine: &mut Engine) {
    // `eval` nests without a call, and no size counts what `curry` stores.
    engine.disable_symbol("eval").disable_symbol("curry");

    // No limit interrupts a built-in function. `sleep` waits, and `pad` never ends if the padding is empty.
    let refuse_sleep = || -> Outcome<()> { Err("a script cannot sleep".into()) };
    engine.register_fn("sleep", move |_: INT| refuse_sleep());
    engine.register_fn("sleep", move |_: FLOAT| refuse_sleep());
    engine.register_fn("pad", |text: &mut ImmutableString, length: INT, padding: &str| {
        // One character too many is enough for the size limit to refuse the result.
        let length = length.clamp(0, MAX_STRING_BYTES as INT + 1) as usize;
        let missing = length.saturating_sub(text.chars().count());
        text.make_mut().extend(padding.chars().cycle().take(missing));
    });

    // An assignment to an item does not check the size of the whole, so the next use of the variable does.
    #[expect(deprecated, reason = "Rhai marks the functions that may change in this way")]
    engine.on_var(|name, _, context| match context.scope().get(name) {
        Some(value) => context.engine().ensure_data_size_within_limits(value).map(|()| None),
        None => Ok(None),
    });
}

/// The innermost cause, at the innermost line that is known. When a limit is passed inside a function,
/// Rhai keeps only the line of the outermost call.
fn describe(mut error: EvalAltResult) -> Fault {
    let mut line = error.take_position().line();
    let mut is_in_function = false;
    while let EvalAltResult::ErrorInFunctionCall(_, _, cause, _) = error {
        error = *cause;
        line = error.take_position().line().or(line);
        is_in_function = true;
    }
    let message = match error {
        EvalAltResult::ErrorTooManyOperations(_) => too_many_operations(),
        EvalAltResult::ErrorTerminated(reason, _) => reason.to_string(),
        EvalAltResult::ErrorStackOverflow(_) => {
            format!("calls nest more than {MAX_CALL_DEPTH} deep; is a recursion endless?")
        }
        EvalAltResult::ErrorDataTooLarge(..) => {
            format!("{error}; a value may hold {MAX_STRING_BYTES} bytes of text and {MAX_ITEMS} items")
        }
        EvalAltResult::ErrorVariableNotFound(..) if is_in_function => {
            format!("{error}; a function or closure sees only its parameters and its own variables")
        }
        EvalAltResult::ErrorParsing(ParseErrorType::Reserved(word), _) if word == "import" => {
            "a script cannot import other files; copy their functions into it".into()
        }
        _ => error.to_string(),
    };
    Fault { line, message }
}
