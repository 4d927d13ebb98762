use super::{Control, Member, Pause, Progress};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

/// Why a job handed control back.
pub enum Step<T> {
    Progress(Progress),
    /// Collect this message from every member of the team, and [`Job::deliver`] them all before the
    /// next step.
    Exchange(Vec<u32>),
    Done(T),
}

/// Work in progress. It advances only while it is stepped.
pub struct Job<T> {
    control: Control,
    future: Pin<Box<dyn Future<Output = T>>>,
}

impl<T> Job<T> {
    pub fn new(member: Member, work: impl AsyncFnOnce(&Control) -> T + 'static) -> Self {
        let control = Control::new(member);
        let inner = control.clone();
        Self { control, future: Box::pin(async move { work(&inner).await }) }
    }

    /// Must not be called again after `Done`.
    pub fn step(&mut self) -> Step<T> {
        match poll(self.future.as_mut()) {
            Poll::Ready(result) => Step::Done(result),
            Poll::Pending => {
                match self.control.0.pause.take().expect("a job waits only on its control") {
                    Pause::Progress(progress) => Step::Progress(progress),
                    Pause::Exchange(message) => Step::Exchange(message),
                }
            }
        }
    }

    /// Hands over the whole team's messages, ordered by rank.
    pub fn deliver(&mut self, messages: Vec<Vec<u32>>) {
        self.control.0.delivered.set(messages);
    }

    /// Asks for an early `Done` with what has been found. Telling one member of a team is enough.
    pub fn stop(&mut self) {
        let link = &self.control.0;
        link.stop_asked.set(true);
        if link.member.team_size == 1 {
            link.stop_agreed.set(true);
        }
    }
}

pub(super) fn poll<F: Future + ?Sized>(future: Pin<&mut F>) -> Poll<F::Output> {
    future.poll(&mut Context::from_waker(Waker::noop()))
}
