//! Standard input and standard output, and the files that a shell may have put behind them.

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;

use psets::job::{Input, Job};
use psets::output::Manner;
use psets::{Error, ErrorKind};
use same_file::Handle;

/// Standard output, which takes colours in every kind of console.
pub(crate) struct Stdout {
    out: Box<dyn Write>,
    /// Whether the job goes on when the reader has gone away, since its verdict is the exit status.
    outlasts_reader: bool,
    pub(crate) is_closed: bool,
}

pub(crate) fn manner() -> Manner {
    let is_coloured = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    let is_terminal = io::stdout().is_terminal();
    Manner { is_terminal, is_coloured: is_coloured && is_terminal, spell: crate::terminal::spell }
}

impl Stdout {
    pub(crate) fn buffered(outlasts_reader: bool) -> BufWriter<Self> {
        // Data must not pass through what looks for colours.
        let out: Box<dyn Write> =
            if manner().is_coloured { Box::new(anstream::stdout()) } else { Box::new(io::stdout()) };
        BufWriter::with_capacity(1 << 16, Self { out, outlasts_reader, is_closed: false })
    }

    fn judged(&mut self, result: io::Result<()>) -> io::Result<()> {
        let Err(error) = result else { return Ok(()) };
        self.is_closed |= error.kind() == io::ErrorKind::BrokenPipe;
        if self.is_closed && self.outlasts_reader {
            return Ok(());
        }
        Err(io::Error::new(error.kind(), Error::io("write the output", &error)))
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write_all(bytes);
        self.judged(written).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.out.flush();
        self.judged(flushed)
    }
}

/// Reads standard input for the input that is named `-`, and knows the other names of standard output.
pub(crate) fn connect(job: &mut Job) -> Result<(), Error> {
    let is_stdout = |path: &Path| ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == *name);
    job.output = job.output.take().map(|path| if is_stdout(&path) { "-".into() } else { path });
    let output = job.output.clone();
    let mut dashes = job.inputs().filter(|input| input.name() == "-");
    let Some(input) = dashes.next() else { return Ok(()) };
    if dashes.next().is_some() {
        return Err(Error::new(ErrorKind::Query, "only one input can be `-`, the standard input"));
    }
    if let Some(output) = output.filter(|output| is_behind(Handle::stdin(), output)) {
        let message = format_args!("{} is an input of this job, and would be lost", output.display());
        return Err(Error::new(ErrorKind::Query, message).advise("name another file with {}", "output"));
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map_err(|error| Error::io("read standard input", &error))?;
    *input = Input::bytes("-", bytes);
    Ok(())
}

/// Refuses an input that standard output goes to, as after `>> model.ifc`.
pub(crate) fn spare_from_redirection(input: &Path) -> Result<(), Error> {
    if is_behind(Handle::stdout(), input) {
        let cause = "is an input of this job, and the output is redirected to it; name another file";
        return Err(Error::new(ErrorKind::Query, format_args!("{} {cause}", input.display())));
    }
    Ok(())
}

fn is_behind(stream: io::Result<Handle>, path: &Path) -> bool {
    // Opening a pipe to compare it would use it up.
    path.is_file() && stream.and_then(|stream| Ok(stream == Handle::from_path(path)?)).unwrap_or(false)
}
