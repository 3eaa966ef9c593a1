fn main() {
    upkin::hooks::sprint_end();
}
