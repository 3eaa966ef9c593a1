fn main() {
    upkin::hooks::post_edit();
}
