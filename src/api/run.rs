//! Running a request, alone or on a team of threads.

use super::{Design, Error, Flow, Generate, Operation, Progress};
use crate::control::{Job, Member, Step};
use std::any::Any;
use std::sync::mpsc;

impl Design {
    /// Runs `request` to its end on this thread.
    pub fn run<O: Operation>(&self, request: O) -> Result<O::Output, Error> {
        self.run_observed(request, 1, |_| Flow::Continue)
    }

    /// Runs `request` on `threads` threads, and reports progress on this one. The result is the
    /// same for any number.
    ///
    /// When `observer` answers [`Flow::Stop`], the run ends early with what it has found. Only test
    /// generation for independent rows uses more than one thread.
    pub fn run_observed<O: Operation>(
        &self,
        request: O,
        threads: usize,
        mut observer: impl FnMut(Progress) -> Flow,
    ) -> Result<O::Output, Error> {
        let is_shared =
            (&request as &dyn Any).downcast_ref::<Generate>().is_some_and(|it| it.is_shared(self));
        let team_size = if is_shared { threads.max(1) } else { 1 };
        let mut links = (0..team_size).map(|_| mpsc::channel()).collect::<Vec<_>>();
        let senders: Vec<_> = links.iter().map(|(sender, _)| sender.clone()).collect();
        let (_, own_inbox) = links.remove(0);
        std::thread::scope(|scope| {
            for ((_, inbox), rank) in links.into_iter().zip(1..) {
                let (request, senders) = (request.clone(), senders.clone());
                scope.spawn(move || {
                    let member = Member { rank, team_size };
                    drop(drive(
                        self.start(request, member),
                        &Team::new(rank, senders, inbox),
                        &mut |_| Flow::Continue,
                    ));
                });
            }
            drive(
                self.start(request, Member { rank: 0, team_size }),
                &Team::new(0, senders, own_inbox),
                &mut observer,
            )
        })
    }

    pub(crate) fn start<O: Operation>(
        &self,
        request: O,
        member: Member,
    ) -> Job<Result<O::Output, Error>> {
        let design = self.clone();
        Job::new(member, async move |control| {
            request.perform(&design, control).await.map_err(|failure| design.error(failure))
        })
    }
}

/// A member's message, or nothing to say that it has ended.
type Letter = (usize, Option<Vec<u32>>);

struct Team {
    rank: usize,
    members: Vec<mpsc::Sender<Letter>>,
    inbox: mpsc::Receiver<Letter>,
}

impl Team {
    fn new(rank: usize, members: Vec<mpsc::Sender<Letter>>, inbox: mpsc::Receiver<Letter>) -> Self {
        Self { rank, members, inbox }
    }

    fn post(&self, message: Option<Vec<u32>>) {
        // A member that has ended needs no more messages.
        self.members.iter().for_each(|member| drop(member.send((self.rank, message.clone()))));
    }
}

impl Drop for Team {
    /// If this member panics, the others must not wait for it for ever.
    fn drop(&mut self) {
        self.post(None);
    }
}

fn drive<T>(mut job: Job<T>, team: &Team, observer: &mut dyn FnMut(Progress) -> Flow) -> T {
    let mut received = vec![std::collections::VecDeque::new(); team.members.len()];
    loop {
        match job.step() {
            Step::Done(result) => return result,
            Step::Progress(progress) => {
                if observer(progress).stops() {
                    job.stop();
                }
            }
            Step::Exchange(message) => {
                team.post(Some(message));
                while received.iter().any(|queue| queue.is_empty()) {
                    let (rank, message) =
                        team.inbox.recv().expect("a member holds a sender to itself");
                    received[rank].push_back(message);
                }
                let next = received
                    .iter_mut()
                    .map(|queue| queue.pop_front().flatten().expect("all members stay in step"));
                job.deliver(next.collect());
            }
        }
    }
}
