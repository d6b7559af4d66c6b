//! Each lint: what raises it, that its advice works, and the correct programs that it leaves alone.

mod hooks;
mod members;
mod overrides;
mod precedence;
mod unregistered;
