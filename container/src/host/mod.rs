//! Runs the services of a container until they are told to stop, then closes it.
