# FetchContent builds the library from a git URL. The repository is made here, so that the test
# sees the sources as they are, committed or not.
. "$(dirname "$0")/outside.sh"

git init --quiet --initial-branch=main repository
(cd "$SOURCE" && cp -R CMakeLists.txt go.mod go.sum capi core include tools "$work/repository")
git -C repository add .
git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
  commit --quiet --message Sources
try_cmake_hosts "$work/built/_deps/tenure-build" -DTENURE_URL="file://$work/repository" -DTENURE_GO="$GO"
