fn main() {
    upkin::hooks::session_start();
}
