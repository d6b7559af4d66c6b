//! Runs the example, and asks it what its documentation suggests.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn the_language_selects_the_greeter() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-actix"));
    let mut server = Server(command.arg("127.0.0.1:0").stdout(Stdio::piped()).spawn().unwrap());
    let mut output = BufReader::new(server.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    let address = output.next().unwrap().replace("listening on http://", "");

    for (language, greeting) in [("en", "Hello, Marie\n"), ("fr-CA", "Bonjour, Marie\n")] {
        let headers = format!("host: localhost\r\nconnection: close\r\naccept-language: {language}");
        let mut stream = TcpStream::connect(&address).unwrap();
        write!(stream, "GET /greet/Marie HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        assert!(response.starts_with("HTTP/1.1 200") && response.ends_with(greeting), "{response}");
        assert_eq!(output.next().unwrap(), "a visit ended: Success");
    }
}
