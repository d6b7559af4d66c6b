//! A dependency-injection container.
