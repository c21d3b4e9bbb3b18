//! `papu ui` as a command. The Python tests have its guards, and the page in a browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use crate::Desk;

/// A page that is being served, until this is dropped.
struct Served {
    papu: Child,
    address: String,
}

impl Served {
    fn by(mut command: Command) -> Self {
        let mut papu = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(papu.stdout.take().unwrap()).read_line(&mut address).unwrap();
        Self { papu, address: address.trim_end().into() }
    }

    /// The host with its port, and the token.
    fn parts(&self) -> (&str, &str) {
        self.address.strip_prefix("http://").unwrap().split_once("/?token=").unwrap()
    }

    fn ask(&self, request: &str) -> String {
        let (host, token) = self.parts();
        let headers = format!("Host: {host}\r\nAuthorization: Bearer {token}\r\nConnection: close");
        let (mut connection, mut response) = (TcpStream::connect(host).unwrap(), String::new());
        write!(connection, "{request} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        connection.read_to_string(&mut response).unwrap();
        response
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.papu.kill().and_then(|()| self.papu.wait()).unwrap();
    }
}

#[test]
fn it_prints_its_address_and_serves_its_file() {
    let desk = Desk::new();
    let [one, other] = [(); 2].map(|()| Served::by(desk.command("ui delivery.csv --no-open")));
    let (host, token) = one.parts();
    assert!(host.starts_with("127.0.0.1:") && token.len() == 32, "{}", one.address);
    assert_ne!(token, other.parts().1);
    let page = one.ask("GET /");
    assert!(page.starts_with("HTTP/1.1 200") && page.contains("<!DOCTYPE html>"), "{page}");
    assert!(!page.contains("express") && !page.contains(token));
    // The file was read once, at the start.
    desk.write("delivery.csv", "");
    assert!(one.ask("POST /api/given").contains("express"));
}

#[test]
fn every_file_of_the_page_is_in_the_binary() {
    let desk = Desk::new();
    let served = Served::by(desk.command("ui --no-open"));
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/cli/ui/page")).unwrap()
    {
        let file = file.unwrap();
        let response = served.ask(&format!("GET /{}", file.file_name().display()));
        assert!(response.ends_with(&std::fs::read_to_string(file.path()).unwrap()), "{file:?}");
    }
}

#[cfg(unix)]
#[test]
fn it_opens_the_browser_at_that_address() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::new();
    desk.write("browser", "#!/bin/sh\necho \"$1\" > part && mv part opened\n");
    std::fs::set_permissions(desk.path("browser"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = desk.command("ui");
    command.env("BROWSER", desk.path("browser"));
    let served = Served::by(command);
    while !desk.path("opened").exists() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert_eq!(desk.read("opened").trim_end(), served.address);
}

#[test]
fn what_cannot_be_served_is_refused_at_once() {
    let (desk, taken) = (Desk::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();
    desk.write("words.txt", "no table here");
    desk.write("board.csv", "model,solved\na,1\n");
    let refuses =
        |line: &str, cause: &str| desk.run(&format!("ui --no-open {line}")).refuses(&[cause]);
    refuses(&format!("--port {port}"), &format!("--port {port} cannot be used"));
    refuses("absent.csv", "absent.csv");
    refuses("words.txt", "neither JSON nor a table");
    refuses("board.csv --spread 20%", "no cost column");
    refuses("--margin 1", "need a problem's file");
}
