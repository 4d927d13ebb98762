//! What the members of a team send one another. On the way, a message is words.

pub trait Message: Sized {
    fn write(self, words: &mut Vec<u32>);

    /// Takes from the front of `words` what `write` has put there.
    fn read(words: &mut &[u32]) -> Self;
}

impl Message for () {
    fn write(self, _: &mut Vec<u32>) {}

    fn read(_: &mut &[u32]) -> Self {}
}

impl Message for u32 {
    fn write(self, words: &mut Vec<u32>) {
        words.push(self);
    }

    fn read(words: &mut &[u32]) -> Self {
        *words.split_off_first().expect("all members stay in step")
    }
}

impl Message for bool {
    fn write(self, words: &mut Vec<u32>) {
        words.push(self.into());
    }

    fn read(words: &mut &[u32]) -> Self {
        u32::read(words) == 1
    }
}

impl Message for u64 {
    fn write(self, words: &mut Vec<u32>) {
        words.extend([self as u32, (self >> 32) as u32]);
    }

    fn read(words: &mut &[u32]) -> Self {
        Self::from(u32::read(words)) | Self::from(u32::read(words)) << 32
    }
}

impl<A: Message, B: Message> Message for (A, B) {
    fn write(self, words: &mut Vec<u32>) {
        self.0.write(words);
        self.1.write(words);
    }

    fn read(words: &mut &[u32]) -> Self {
        (A::read(words), B::read(words))
    }
}

impl<T: Message, const COUNT: usize> Message for [T; COUNT] {
    fn write(self, words: &mut Vec<u32>) {
        self.into_iter().for_each(|item| item.write(words));
    }

    fn read(words: &mut &[u32]) -> Self {
        std::array::from_fn(|_| T::read(words))
    }
}

impl<T: Message> Message for Vec<T> {
    fn write(self, words: &mut Vec<u32>) {
        words.push(self.len() as u32);
        self.into_iter().for_each(|item| item.write(words));
    }

    fn read(words: &mut &[u32]) -> Self {
        (0..u32::read(words)).map(|_| T::read(words)).collect()
    }
}
