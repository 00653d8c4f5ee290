//! Writes class files by hand, for what no current compiler emits.

pub const PUBLIC: u16 = 0x0001;
pub const STATIC: u16 = 0x0008;
pub const FINAL: u16 = 0x0010;

#[derive(Default)]
pub struct ClassFile {
    pub version: u16,
    pub flags: u16,
    pool: Vec<u8>,
    entries: u16,
    names: [u16; 2],
    fields: Vec<Vec<u8>>,
    methods: Vec<Vec<u8>>,
    bootstraps: Vec<Vec<u8>>,
    attributes: Vec<Vec<u8>>,
}

pub fn words(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_be_bytes()).collect()
}

fn list(items: &[Vec<u8>]) -> Vec<u8> {
    [words(&[items.len() as u16]), items.concat()].concat()
}

impl ClassFile {
    pub fn new(name: &str, superclass: Option<&str>) -> ClassFile {
        let mut file = ClassFile { version: 49, flags: PUBLIC, ..ClassFile::default() };
        file.names = [file.class(name), superclass.map_or(0, |superclass| file.class(superclass))];
        file
    }

    pub fn named(name: &str) -> ClassFile {
        ClassFile::new(name, Some("java/lang/Object"))
    }

    pub fn entry(&mut self, tag: u8, content: &[u8]) -> u16 {
        self.pool.push(tag);
        self.pool.extend(content);
        self.entries += 1;
        self.entries
    }

    pub fn text(&mut self, text: impl AsRef<[u8]>) -> u16 {
        self.entry(1, &[&words(&[text.as_ref().len() as u16]), text.as_ref()].concat())
    }

    pub fn class(&mut self, name: &str) -> u16 {
        let name = self.text(name);
        self.entry(7, &words(&[name]))
    }

    fn name_and_type(&mut self, name: impl AsRef<[u8]>, descriptor: &str) -> u16 {
        let parts = [self.text(name), self.text(descriptor)];
        self.entry(12, &words(&parts))
    }

    /// The two bytes that an instruction names a field or a method by.
    pub fn member(&mut self, class: &str, name: impl AsRef<[u8]>, descriptor: &str) -> [u8; 2] {
        let parts = [self.class(class), self.name_and_type(name, descriptor)];
        self.entry(if descriptor.starts_with('(') { 10 } else { 9 }, &words(&parts)).to_be_bytes()
    }

    /// A call site or a constant, whose bootstrap method is a static one of the class `Boot`.
    pub fn dynamic(&mut self, descriptor: &str) -> [u8; 2] {
        let [high, low] = self.member("Boot", "strap", "()V");
        let handle = self.entry(15, &[6, high, low]);
        self.bootstraps.push(words(&[handle, 0]));
        let parts = [self.bootstraps.len() as u16 - 1, self.name_and_type("made", descriptor)];
        self.entry(if descriptor.starts_with('(') { 18 } else { 17 }, &words(&parts)).to_be_bytes()
    }

    pub fn field(&mut self, flags: u16, name: impl AsRef<[u8]>, descriptor: &str) -> &mut Self {
        let field = [flags, self.text(name), self.text(descriptor), 0];
        self.fields.push(words(&field));
        self
    }

    fn attribute(&mut self, name: &str, content: &[u8]) -> Vec<u8> {
        [&words(&[self.text(name)]), &(content.len() as u32).to_be_bytes()[..], content].concat()
    }

    pub fn with_attribute(&mut self, name: &str, content: &[u8]) -> &mut Self {
        let attribute = self.attribute(name, content);
        self.attributes.push(attribute);
        self
    }

    /// All code of a class file is on line 1.
    pub fn compiled_from(&mut self, file: &str) -> &mut Self {
        let file = self.text(file);
        self.with_attribute("SourceFile", &words(&[file]))
    }

    /// A handler is its start, its end and its own offset. A local is its start, length, name and slot.
    pub fn method_with(
        &mut self,
        flags: u16,
        [name, descriptor]: [&str; 2],
        code: &[u8],
        handlers: &[[u16; 3]],
        locals: &[(u16, u16, &str, u16)],
    ) -> &mut Self {
        let handlers: Vec<_> = handlers.iter().map(|&[start, end, own]| words(&[start, end, own, 0])).collect();
        let object = self.text("Ljava/lang/Object;");
        let locals: Vec<_> = locals
            .iter()
            .map(|&(start, length, name, slot)| words(&[start, length, self.text(name), object, slot]))
            .collect();
        let tables = [
            self.attribute("LocalVariableTable", &list(&locals)),
            self.attribute("LineNumberTable", &words(&[1, 0, 1])),
        ];
        let body = [&words(&[16, 400]), &(code.len() as u32).to_be_bytes()[..], code, &list(&handlers), &list(&tables)]
            .concat();
        let method = [words(&[flags, self.text(name), self.text(descriptor), 1]), self.attribute("Code", &body)];
        self.methods.push(method.concat());
        self
    }

    pub fn method(&mut self, flags: u16, signature: [&str; 2], code: &[u8]) -> &mut Self {
        self.method_with(flags, signature, code, &[], &[])
    }

    pub fn bytes(&mut self) -> Vec<u8> {
        let bootstraps = self.attribute("BootstrapMethods", &list(&self.bootstraps));
        let attributes = list(&[&self.attributes[..], &[bootstraps]].concat());
        let start = words(&[0xCAFE, 0xBABE, 0, self.version, self.entries + 1]);
        let header = words(&[self.flags, self.names[0], self.names[1], 0]);
        [start, self.pool.clone(), header, list(&self.fields), list(&self.methods), attributes].concat()
    }
}
